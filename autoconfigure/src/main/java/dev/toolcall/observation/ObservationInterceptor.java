package dev.toolcall.observation;

import dev.toolcall.Internal;
import dev.toolcall.chat.ChatEvent;
import dev.toolcall.chat.ChatInterceptor;
import dev.toolcall.model.ChatModel;
import dev.toolcall.model.ModelEvent;
import dev.toolcall.model.ModelInfo;
import dev.toolcall.model.ModelRequest;
import dev.toolcall.tool.ToolFunction;
import dev.toolcall.tool.ToolInterceptor;
import dev.toolcall.tool.ToolInvocation;
import dev.toolcall.tool.ToolResult;
import io.micrometer.observation.ObservationRegistry;
import org.jspecify.annotations.Nullable;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;

import org.springframework.core.Ordered;

/**
 * Observes each run, model request and tool call. Each observation finds its parent in
 * the Reactor context, and puts itself there for the work within it.
 */
@Internal
public final class ObservationInterceptor implements ChatInterceptor, ToolInterceptor, Ordered {

	private final TagValues models = new TagValues(100);

	private final TagValues tools = new TagValues(2000);

	private final ObservationRegistry registry;

	private final boolean includeContent;

	public ObservationInterceptor(ObservationRegistry registry, boolean includeContent) {
		this.registry = registry;
		this.includeContent = includeContent;
	}

	/** Outermost, so that what other interceptors do and refuse is observed too. */
	@Override
	public int getOrder() {
		return Ordered.HIGHEST_PRECEDENCE;
	}

	@Override
	public Flux<ChatEvent> aroundRun(RunInfo run, Flux<ChatEvent> next) {
		return Flux.deferContextual((context) -> {
			RunOperation operation = new RunOperation(run, model(run.requestedModel(), run.model()),
					this.includeContent);
			return operation.observe(this.registry, context,
					next.contextWrite((inner) -> inner.put(RunOperation.class, operation)));
		});
	}

	@Override
	public Flux<ModelEvent> aroundModel(ModelRequest request, ChatModel next) {
		ModelInfo info = next.info();
		return Flux.deferContextual(
				(context) -> new ModelOperation(request, info, model(request.model(), info), this.includeContent)
					.within(context)
					.observe(this.registry, context, Flux.defer(() -> next.exchange(request))));
	}

	@Override
	public Mono<ToolResult> intercept(ToolInvocation invocation, Mono<ToolResult> next) {
		// The tool's own name, since the call's may be one that the model made up.
		ToolFunction tool = invocation.tool();
		String name = this.tools.admit((tool != null) ? tool.name() : null);
		return Mono.deferContextual((context) -> new ToolOperation(invocation, name, this.includeContent)
			.observe(this.registry, context, next.flux())
			.singleOrEmpty());
	}

	private String model(@Nullable String requested, ModelInfo info) {
		return this.models.admit((requested != null) ? requested : info.model());
	}

}
