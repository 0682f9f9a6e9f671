package dev.toolcall.observation;

import dev.toolcall.chat.ChatEvent;
import dev.toolcall.chat.ChatException;
import dev.toolcall.chat.ChatInterceptor.RunInfo;
import dev.toolcall.chat.ChatResult;
import dev.toolcall.model.ModelInfo;
import io.micrometer.observation.Observation;

/**
 * The observation of one run.
 */
final class RunOperation extends Operation<ChatEvent> {

	RunOperation(RunInfo run, String model, boolean includeContent) {
		super(new Observation.Context(), includeContent);
		title("invoke_agent", null);
		tagModel(run.model(), model);
		tag(Attributes.RUN_STATUS, Attributes.NONE);
		attribute(Attributes.CONVERSATION, run.conversationId());
	}

	/** Name the model that was asked last, which is the one that answers if any does. */
	void tagModel(ModelInfo info, String model) {
		tag(Attributes.PROVIDER, info.provider());
		tag(Attributes.REQUEST_MODEL, model);
	}

	@Override
	String name() {
		return "gen_ai.invoke_agent.duration";
	}

	@Override
	boolean isOutcome(ChatEvent event) {
		return event instanceof ChatEvent.Completed;
	}

	@Override
	void describe(ChatEvent outcome) {
		ChatResult result = ((ChatEvent.Completed) outcome).result();
		tag(Attributes.RUN_STATUS, Texts.lower(result.status()));
		attribute(Attributes.CONVERSATION, result.conversationId());
		usage(result.usage());
	}

	@Override
	void describeFailure(Throwable thrown) {
		if (thrown instanceof ChatException failure) {
			usage(failure.partialResult().usage());
		}
	}

}
