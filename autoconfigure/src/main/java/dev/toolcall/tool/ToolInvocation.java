package dev.toolcall.tool;

import java.time.Duration;
import java.util.Objects;

import dev.toolcall.Internal;
import dev.toolcall.model.ToolCall;
import dev.toolcall.schema.json.Binder.Bound;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.MissingNode;

/**
 * One call on its way to a tool, as interceptors and approval policies see it.
 */
public final class ToolInvocation {

	private final ToolCall call;

	private final @Nullable ToolFunction tool;

	private final ToolContext context;

	private final ResultWriter writer;

	private final Extensions extensions;

	private final long start = System.nanoTime();

	private @Nullable Bound<?> bound;

	ToolInvocation(ToolCall call, @Nullable ToolFunction tool, ToolContext context, ResultWriter writer,
			Extensions extensions) {
		this.call = call;
		this.tool = tool;
		this.context = context;
		this.writer = writer;
		this.extensions = extensions;
	}

	/** Return the name that the model called, which it may have made up. */
	public String name() {
		return this.call.name();
	}

	/** Return the call, as the model wrote it. */
	public ToolCall call() {
		return this.call;
	}

	/** Return the tool, or null if none of that name is on offer. */
	public @Nullable ToolFunction tool() {
		return this.tool;
	}

	/**
	 * Return a copy of the arguments as the tool gets them: each in its schema's type,
	 * with a method's defaults filled in.
	 * @return the arguments, or a missing node if they failed their checks
	 */
	public JsonNode arguments() {
		return (this.bound != null) ? this.bound.json().deepCopy() : MissingNode.getInstance();
	}

	/** Return the call's context. */
	public ToolContext context() {
		return this.context;
	}

	/**
	 * Make a successful result, as if the tool had returned a value.
	 * @param value the value
	 * @return the result
	 */
	public ToolResult succeed(@Nullable Object value) {
		return this.writer.success(this.call, this.tool, value, elapsed());
	}

	/**
	 * Make a failed result.
	 * @param type the kind of failure
	 * @param message text for the model
	 * @return the result
	 */
	public ToolResult fail(ToolError.Type type, String message) {
		return fail(type, message, Suggestions.of(type));
	}

	/** Return the values for the tool's method, on the object that it would go to. */
	@Internal
	public @Nullable Object[] methodArguments(ToolTarget target) {
		MethodInvoker method = (MethodInvoker) Objects.requireNonNull(this.tool).invoker();
		return method.arguments(target, Objects.requireNonNull(this.bound), this);
	}

	Extensions extensions() {
		return this.extensions;
	}

	ToolResult fail(ToolError.Type type, String message, String suggestion) {
		return this.writer.failure(this.call, type, message, suggestion, elapsed());
	}

	Bound<?> bound() {
		return Objects.requireNonNull(this.bound);
	}

	void bind() {
		this.bound = Objects.requireNonNull(this.tool).binder().bind(this.call.arguments());
	}

	@Nullable Object invoke() throws Throwable {
		return Objects.requireNonNull(this.tool).invoker().invoke(Objects.requireNonNull(this.bound), this);
	}

	private Duration elapsed() {
		return Duration.ofNanos(System.nanoTime() - this.start);
	}

}
