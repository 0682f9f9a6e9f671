package dev.toolcall.observation;

import java.util.Objects;

import dev.toolcall.history.Shortening;
import dev.toolcall.model.ModelEvent;
import dev.toolcall.model.ModelInfo;
import dev.toolcall.model.ModelReply;
import dev.toolcall.model.ModelRequest;
import dev.toolcall.model.Usage;
import io.micrometer.observation.Observation;
import io.micrometer.observation.transport.Kind;
import io.micrometer.observation.transport.SenderContext;
import org.jspecify.annotations.Nullable;
import reactor.core.publisher.Flux;
import reactor.util.context.ContextView;

/**
 * The observation of one request to the model, its retries included.
 */
final class ModelOperation extends Operation<ModelEvent> {

	private final Context context;

	private final ModelRequest request;

	private final ModelInfo info;

	private final String model;

	ModelOperation(ModelRequest request, ModelInfo info, String model, boolean includeContent) {
		this(new Context(), request, info, model, includeContent);
		title("chat", model);
		tag(Attributes.PROVIDER, info.provider());
		tag(Attributes.REQUEST_MODEL, model);
		tag(Attributes.SERVER, Objects.requireNonNullElse(info.host(), Attributes.NONE));
		attribute(Attributes.REQUEST_STREAM, request.stream());
	}

	private ModelOperation(Context context, ModelRequest request, ModelInfo info, String model,
			boolean includeContent) {
		super(context, includeContent);
		this.context = context;
		this.request = request;
		this.info = info;
		this.model = model;
	}

	/** Tell the run which model is asked, and both spans what the prompt lacks. */
	ModelOperation within(ContextView caller) {
		caller.<RunOperation>getOrEmpty(RunOperation.class).ifPresent((run) -> run.tagModel(this.info, this.model));
		Shortening shortening = caller.getOrDefault(Shortening.class, null);
		if (shortening != null) {
			this.context.shortened = true;
			shortening(shortening);
			caller.<RunOperation>getOrEmpty(RunOperation.class).ifPresent((run) -> run.shortening(shortening));
		}
		return this;
	}

	@Override
	String name() {
		return "gen_ai.client.operation.duration";
	}

	/**
	 * A run's first request is sent from the caller's thread, and a tracer takes the span
	 * on the thread for the parent, whatever the Reactor context says. So the run must be
	 * in scope when this span starts, and this span when the HTTP client's does.
	 */
	@Override
	Flux<ModelEvent> start(Observation observation, @Nullable Observation parent, Flux<ModelEvent> source) {
		if (includesContent()) {
			content(Attributes.INPUT_MESSAGES, MessagesJson.input(this.request.messages()));
		}
		Observation.tryScoped(parent, () -> {
			observation.start();
		});
		return Flux.from((subscriber) -> observation.scoped(() -> source.subscribe(subscriber)));
	}

	@Override
	boolean isOutcome(ModelEvent event) {
		return event instanceof ModelEvent.Finished;
	}

	@Override
	void describe(ModelEvent outcome) {
		ModelReply reply = ((ModelEvent.Finished) outcome).reply();
		String finishReason = switch (reply.finish()) {
			case COMPLETE -> reply.message().toolCalls().isEmpty() ? "stop" : "tool_call";
			case TRUNCATED -> "length";
			case REFUSED -> "content_filter";
		};
		attribute(Attributes.FINISH_REASONS, "[\"" + finishReason + "\"]");
		attribute(Attributes.RESPONSE_ID, reply.id());
		attribute(Attributes.RESPONSE_MODEL, reply.model());
		usage(reply.usage());
		this.context.usage = reply.usage();
		if (includesContent()) {
			content(Attributes.OUTPUT_MESSAGES, MessagesJson.output(reply.message(), finishReason));
		}
	}

	/**
	 * A sender's context makes a client span. The HTTP client sends the trace headers.
	 */
	static final class Context extends SenderContext<Object> {

		private Usage usage = Usage.NONE;

		private boolean shortened;

		private Context() {
			super((carrier, key, value) -> {
			}, Kind.CLIENT);
			setCarrier(new Object());
		}

		boolean isShortened() {
			return this.shortened;
		}

		Usage usage() {
			return this.usage;
		}

	}

}
