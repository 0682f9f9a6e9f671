package dev.toolcall.benchmark.langchain4j;

import dev.langchain4j.model.chat.listener.ChatModelErrorContext;
import dev.langchain4j.model.chat.listener.ChatModelListener;
import dev.langchain4j.model.chat.listener.ChatModelRequestContext;
import dev.langchain4j.model.chat.listener.ChatModelResponseContext;
import io.micrometer.observation.Observation;
import io.micrometer.observation.ObservationRegistry;

/**
 * Observes each request to the model, and no more. It stands in for LangChain4j's own
 * listener, which is in a separate module.
 */
record ObservedRequests(ObservationRegistry registry) implements ChatModelListener {

	@Override
	public void onRequest(ChatModelRequestContext context) {
		Observation observation = Observation.createNotStarted("gen_ai.client.operation", this.registry)
			.lowCardinalityKeyValue("gen_ai.request.model", context.chatRequest().modelName());
		context.attributes().put(Observation.class, observation.start());
	}

	@Override
	public void onResponse(ChatModelResponseContext context) {
		if (context.attributes().get(Observation.class) instanceof Observation observation) {
			observation.stop();
		}
	}

	@Override
	public void onError(ChatModelErrorContext context) {
		if (context.attributes().get(Observation.class) instanceof Observation observation) {
			observation.error(context.error()).stop();
		}
	}

}
