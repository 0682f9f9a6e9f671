package dev.toolcall.tool;

import java.lang.reflect.Method;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;

import dev.toolcall.Internal;
import dev.toolcall.model.ToolDefinition;
import dev.toolcall.schema.Schemas;
import dev.toolcall.schema.json.Binder;
import dev.toolcall.schema.json.Binder.Bound;
import org.jspecify.annotations.Nullable;

/**
 * One tool: what the model is told of it, how it is run, and the options of
 * {@link Tool @Tool}. Immutable.
 */
public final class ToolFunction {

	private static final Pattern NAME = Pattern.compile("[A-Za-z0-9_-]{1,64}");

	private final ToolDefinition definition;

	private final Binder<?> binder;

	private final Invoker invoker;

	/** A private copy, never changed. */
	private final Builder options;

	private ToolFunction(ToolDefinition definition, Binder<?> binder, Invoker invoker, Builder options) {
		this.definition = definition;
		this.binder = binder;
		this.invoker = invoker;
		this.options = options;
	}

	/**
	 * Begin a tool that is no annotated method.
	 * @param name up to 64 letters, digits, {@code _} and {@code -}
	 * @return a builder
	 */
	public static Builder builder(String name) {
		return new Builder(name);
	}

	/** Return a builder for a changed copy, which shares the compiled schema. */
	public Builder mutate() {
		return new Builder(this.options);
	}

	/** Return the tool's name. */
	public String name() {
		return this.definition.name();
	}

	/** Return what the model is told. */
	public ToolDefinition definition() {
		return this.definition;
	}

	/** Return the tool's group, if it has one. */
	public @Nullable Group group() {
		return this.options.group;
	}

	/** Return where the tool came from, such as its class and method. */
	public String source() {
		return this.options.source;
	}

	/** Return the method that the tool calls, if it was made from one. */
	public @Nullable BeanMethod method() {
		return this.options.method;
	}

	/** Return how long a call may take, or null for the configured time. */
	public @Nullable Duration timeout() {
		return this.options.timeout;
	}

	/** Return whether the tool is safe to run again. */
	public boolean idempotent() {
		return this.options.idempotent;
	}

	/** Return whether a call never overlaps another of the same reply. */
	public boolean sequential() {
		return this.options.sequential;
	}

	/** Return whether each call waits for a person. */
	public boolean approval() {
		return this.options.approval;
	}

	/** Return whether the result is the run's answer. */
	public boolean returnDirect() {
		return this.options.returnDirect;
	}

	/** Return whether the model sees the result. */
	public boolean sendResult() {
		return this.options.sendResult;
	}

	/** Return whether calls stay in the history of later runs. */
	public boolean keepCall() {
		return this.options.keepCall;
	}

	/** Return how the result is written. */
	public ResultFormat format() {
		return this.options.format;
	}

	/** Return whether the tool changes nothing, and sends nothing outside. */
	public boolean readOnly() {
		return this.options.readOnly;
	}

	/** Return whether its results hold text that an outsider wrote. */
	public boolean untrusted() {
		return this.options.untrusted;
	}

	/** Return the expression for who may approve its calls; empty for no review. */
	public String reviewer() {
		return this.options.reviewer;
	}

	/** Return the expression for which calls need a review; empty for all. */
	public String reviewWhen() {
		return this.options.reviewWhen;
	}

	/** Return whether anything was said of reviews, which the gate then holds it to. */
	@Internal
	public boolean isReviewed() {
		return !reviewer().isEmpty() || !reviewWhen().isEmpty();
	}

	/** Return whether another tool is this one, or a changed copy of it. */
	@Internal
	@SuppressWarnings("ReferenceEquality")
	public boolean runsSameCodeAs(ToolFunction other) {
		return this.invoker == other.invoker;
	}

	/** Return whether the tool only steers the run, so that no policy holds it back. */
	@Internal
	public boolean auxiliary() {
		return this.options.auxiliary;
	}

	/** Look up the object whose {@link #method()} a call would go to, if there is one. */
	@Internal
	public @Nullable ToolTarget target() {
		return (invoker() instanceof MethodInvoker method) ? method.target() : null;
	}

	boolean enabled() {
		return this.options.enabled;
	}

	boolean returnsNothing() {
		return this.options.returnsNothing;
	}

	Binder<?> binder() {
		return this.binder;
	}

	Invoker invoker() {
		return this.invoker;
	}

	@Override
	public String toString() {
		return "Tool '" + name() + "' (" + source() + ")";
	}

	/**
	 * A named set of tools.
	 *
	 * @param name the name that a request picks it by
	 * @param description what its tools are for
	 * @param onDemand whether the model must ask for its tools
	 */
	public record Group(String name, String description, boolean onDemand) {
	}

	/**
	 * The method behind a tool.
	 *
	 * @param beanName the name of the bean, or {@code null} if the object is no bean
	 * @param targetClass the object's class, behind any proxy
	 * @param method the most specific method on that class
	 */
	public record BeanMethod(@Nullable String beanName, Class<?> targetClass, Method method) {
	}

	@FunctionalInterface
	interface Invoker {

		@Nullable Object invoke(Bound<?> arguments, ToolInvocation invocation) throws Throwable;

	}

	/**
	 * Builds a {@link ToolFunction}. The options mean the same as on {@link Tool @Tool}.
	 */
	public static final class Builder {

		private final String name;

		private final List<ToolParameter> parameters = new ArrayList<>();

		private String description = "";

		private String source = "ToolFunction.builder";

		private @Nullable String schema;

		private @Nullable Binder<?> binder;

		private @Nullable ToolDefinition definition;

		private @Nullable Invoker invoker;

		private @Nullable Group group;

		private @Nullable BeanMethod method;

		private @Nullable Duration timeout;

		private ResultFormat format = ResultFormat.JSON;

		private boolean enabled = true;

		private boolean sendResult = true;

		private boolean keepCall = true;

		private boolean idempotent;

		private boolean sequential;

		private boolean approval;

		private boolean returnDirect;

		private boolean returnsNothing;

		private boolean auxiliary;

		private boolean readOnly;

		private boolean untrusted;

		private String reviewer = "";

		private String reviewWhen = "";

		private Builder(String name) {
			this.name = name;
		}

		private Builder(Builder other) {
			this.name = other.name;
			this.parameters.addAll(other.parameters);
			this.description = other.description;
			this.source = other.source;
			this.schema = other.schema;
			this.binder = other.binder;
			this.definition = other.definition;
			this.invoker = other.invoker;
			this.group = other.group;
			this.method = other.method;
			this.timeout = other.timeout;
			this.format = other.format;
			this.enabled = other.enabled;
			this.sendResult = other.sendResult;
			this.keepCall = other.keepCall;
			this.idempotent = other.idempotent;
			this.sequential = other.sequential;
			this.approval = other.approval;
			this.returnDirect = other.returnDirect;
			this.returnsNothing = other.returnsNothing;
			this.auxiliary = other.auxiliary;
			this.readOnly = other.readOnly;
			this.untrusted = other.untrusted;
			this.reviewer = other.reviewer;
			this.reviewWhen = other.reviewWhen;
		}

		/** Say what the tool does. */
		public Builder description(String description) {
			this.description = description;
			this.definition = null;
			return this;
		}

		/** Describe the arguments by a JSON Schema whose root is an object. */
		public Builder schema(String jsonSchema) {
			this.schema = jsonSchema;
			return recompile();
		}

		/** Add a parameter, in place of a whole {@link #schema(String) schema}. */
		public Builder parameter(ToolParameter parameter) {
			this.parameters.add(parameter);
			return recompile();
		}

		/** Set the code that runs. */
		public Builder handler(ToolHandler handler) {
			this.invoker = (arguments, invocation) -> handler.handle(arguments.json(), invocation.context());
			return this;
		}

		/** Put the tool in a group. */
		public Builder group(String name) {
			return group(new Group(name, "", false));
		}

		/** Put the tool in a group, which may be on demand. */
		public Builder group(@Nullable Group group) {
			this.group = group;
			return this;
		}

		/** Say where the tool came from, for error messages and the endpoint. */
		public Builder source(String source) {
			this.source = source;
			return this;
		}

		/** Set whether the tool is on offer from the start. */
		public Builder enabled(boolean enabled) {
			this.enabled = enabled;
			return this;
		}

		/** Set how long a call may take. */
		public Builder timeout(@Nullable Duration timeout) {
			this.timeout = timeout;
			return this;
		}

		/** Set whether the tool is safe to run again. */
		public Builder idempotent(boolean idempotent) {
			this.idempotent = idempotent;
			return this;
		}

		/** Set whether a call never overlaps another of the same reply. */
		public Builder sequential(boolean sequential) {
			this.sequential = sequential;
			return this;
		}

		/** Set whether each call waits for a person. */
		public Builder approval(boolean approval) {
			this.approval = approval;
			return this;
		}

		/** Set whether the result is the run's answer. */
		public Builder returnDirect(boolean returnDirect) {
			this.returnDirect = returnDirect;
			return this;
		}

		/** Set whether the model sees the result. */
		public Builder sendResult(boolean sendResult) {
			this.sendResult = sendResult;
			return this;
		}

		/** Set whether calls stay in the history of later runs. */
		public Builder keepCall(boolean keepCall) {
			this.keepCall = keepCall;
			return this;
		}

		/** Set how the result is written. */
		public Builder format(ResultFormat format) {
			this.format = format;
			return this;
		}

		/** Set whether the tool changes nothing, and sends nothing outside. */
		public Builder readOnly(boolean readOnly) {
			this.readOnly = readOnly;
			return this;
		}

		/** Set whether its results hold text that an outsider wrote. */
		public Builder untrusted(boolean untrusted) {
			this.untrusted = untrusted;
			return this;
		}

		/** Set the expression for who may approve its calls; empty for no review. */
		public Builder reviewer(String reviewer) {
			this.reviewer = reviewer.strip();
			return this;
		}

		/** Set the expression for which calls need a review; empty for all. */
		public Builder reviewWhen(String reviewWhen) {
			this.reviewWhen = reviewWhen.strip();
			return this;
		}

		/** Mark a tool of the library's own, which only steers the run. */
		@Internal
		public Builder auxiliary() {
			this.auxiliary = true;
			return this;
		}

		/** Make the tool return its own arguments, as they were bound. */
		@Internal
		public Builder echo(Binder<?> binder) {
			this.binder = binder;
			return invoker((arguments, invocation) -> arguments.value());
		}

		Builder method(BeanMethod method, Binder<?> binder, boolean returnsNothing) {
			this.method = method;
			this.binder = binder;
			this.returnsNothing = returnsNothing;
			return this;
		}

		Builder invoker(Invoker invoker) {
			this.invoker = invoker;
			return this;
		}

		private Builder recompile() {
			if (this.method != null) {
				throw wrong("its schema comes from its method. Build a new tool to give it another.", null);
			}
			this.binder = null;
			this.definition = null;
			return this;
		}

		/**
		 * Check the definition and compile its schema.
		 * @return the tool
		 * @throws ToolDefinitionException if the definition is wrong
		 */
		public ToolFunction build() {
			Invoker invoker = this.invoker;
			if (this.definition == null && (this.name == null || !NAME.matcher(this.name).matches())) {
				throw wrong("providers refuse this name. Use 1 to 64 of the letters A-Z and a-z, digits, '_' and '-', "
						+ "for instance with @Tool(name).", null);
			}
			if (invoker == null) {
				throw wrong("it has no handler. Call handler(...) before build().", null);
			}
			if (this.timeout != null && (this.timeout.isNegative() || this.timeout.isZero())) {
				throw wrong("its timeout is not positive. Give one such as \"5s\".", null);
			}
			checkGroup();
			Binder<?> binder = (this.binder != null) ? this.binder : compile();
			ToolDefinition definition = (this.definition != null) ? this.definition : new ToolDefinition(this.name,
					(this.description != null) ? this.description : "", binder.schema());
			Builder options = new Builder(this);
			options.binder = binder;
			options.definition = definition;
			return new ToolFunction(definition, binder, invoker, options);
		}

		private void checkGroup() {
			Group group = this.group;
			if (group != null && group.name().isBlank()) {
				throw wrong("its group has no name. Give it one.", null);
			}
			if (group != null && group.onDemand()
					&& !NAME.matcher(OnDemandGroupFilter.PREFIX + group.name()).matches()) {
				throw wrong("providers refuse '" + OnDemandGroupFilter.PREFIX + group.name() + "' as a tool's name. "
						+ "Name the on-demand group with up to 57 letters, digits, '_' and '-'.", null);
			}
		}

		private Binder<?> compile() {
			if (this.schema != null && !this.parameters.isEmpty()) {
				throw wrong("it has both a schema and typed parameters. Use one or the other.", null);
			}
			try {
				return Schemas.forSchema((this.schema != null) ? this.schema : ToolParameter.schemaOf(this.parameters));
			}
			catch (IllegalArgumentException ex) {
				throw wrong(ex.getMessage(), ex);
			}
		}

		private ToolDefinitionException wrong(@Nullable String problem, @Nullable Throwable cause) {
			return new ToolDefinitionException(this.name, this.source, problem, cause);
		}

	}

}
