package dev.toolcall.chat;

import dev.toolcall.model.ChatModel;
import dev.toolcall.model.ModelEvent;
import dev.toolcall.model.ModelInfo;
import dev.toolcall.model.ModelRequest;
import org.jspecify.annotations.Nullable;
import reactor.core.publisher.Flux;

/**
 * Wraps each run, and each request to the model. Any bean of this type takes part, the
 * first in order outermost. It must not block.
 */
public interface ChatInterceptor {

	/**
	 * Wrap one run. What this writes to the Reactor context reaches its requests and
	 * tools.
	 * @param run what is known of the run
	 * @param next its events, which hold deltas only if the run is streamed
	 * @return the events to pass on
	 */
	default Flux<ChatEvent> aroundRun(RunInfo run, Flux<ChatEvent> next) {
		return next;
	}

	/**
	 * Wrap one request, its retries included. A fallback gets a request of its own.
	 * @param request the request
	 * @param next the model
	 * @return the reply's events
	 */
	default Flux<ModelEvent> aroundModel(ModelRequest request, ChatModel next) {
		return next.exchange(request);
	}

	/**
	 * What is known of a run before it starts.
	 *
	 * @param conversationId the conversation that the request names
	 * @param model the orchestrator's model, or the named model that the request asks for
	 * @param requestedModel the model that the request names in its place
	 */
	record RunInfo(@Nullable String conversationId, ModelInfo model, @Nullable String requestedModel) {
	}

}
