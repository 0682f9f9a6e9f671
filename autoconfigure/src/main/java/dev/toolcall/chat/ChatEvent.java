package dev.toolcall.chat;

import com.fasterxml.jackson.annotation.JsonProperty;
import dev.toolcall.conversation.PendingCall;
import dev.toolcall.model.Usage;
import dev.toolcall.tool.ToolResult;

/**
 * Something that happened in a run. Each is plain JSON with a {@code type}, so that a
 * controller can return them as server-sent events.
 */
public sealed interface ChatEvent {

	/** Return the name of this kind of event, such as "TextDelta". */
	@JsonProperty
	default String type() {
		return getClass().getSimpleName();
	}

	/**
	 * More of the model's text.
	 *
	 * @param text the new text
	 */
	record TextDelta(String text) implements ChatEvent {
	}

	/**
	 * More of the model's reasoning.
	 *
	 * @param text the new text
	 */
	record ReasoningDelta(String text) implements ChatEvent {
	}

	/**
	 * The model began a call.
	 *
	 * @param callId the call's id, unique within its turn
	 * @param name the tool that it names
	 */
	record ToolCallStarted(String callId, String name) implements ChatEvent {
	}

	/**
	 * More of a call's arguments.
	 *
	 * @param callId the call's id
	 * @param text the new piece of JSON text
	 */
	record ToolArgumentsDelta(String callId, String text) implements ChatEvent {
	}

	/**
	 * The model's reply is whole. Its calls, if it has any, run next.
	 *
	 * @param turn the number of the reply in this run, from 1
	 * @param usage the tokens that it cost
	 */
	record TurnFinished(int turn, Usage usage) implements ChatEvent {
	}

	/**
	 * A call has its result.
	 *
	 * @param result the result
	 */
	record ToolFinished(ToolResult result) implements ChatEvent {
	}

	/**
	 * A call is stored, and can now be approved or denied.
	 *
	 * @param call the call
	 */
	record ApprovalRequired(PendingCall call) implements ChatEvent {
	}

	/**
	 * The last event of a run that did not fail.
	 *
	 * @param result what {@link ChatRequest#call()} would have returned
	 */
	record Completed(ChatResult result) implements ChatEvent {
	}

}
