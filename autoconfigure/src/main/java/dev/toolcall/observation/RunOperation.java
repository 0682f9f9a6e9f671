package dev.toolcall.observation;

import dev.toolcall.chat.ChatEvent;
import dev.toolcall.chat.ChatException;
import dev.toolcall.chat.ChatInterceptor.RunInfo;
import dev.toolcall.chat.ChatResult;
import io.micrometer.observation.Observation;

/**
 * The observation of one run.
 */
final class RunOperation extends Operation<ChatEvent> {

	RunOperation(RunInfo run, String model, boolean includeContent) {
		super(new Observation.Context(), includeContent);
		title("invoke_agent", null);
		tag(Attributes.PROVIDER, run.model().provider());
		tag(Attributes.REQUEST_MODEL, model);
		tag(Attributes.RUN_STATUS, Attributes.NONE);
		attribute(Attributes.CONVERSATION, run.conversationId());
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
