package dev.toolcall.model;

/**
 * A piece of one reply.
 */
public sealed interface ModelEvent {

	/**
	 * More of the reply's text.
	 *
	 * @param text the new text
	 */
	record TextDelta(String text) implements ModelEvent {
	}

	/**
	 * More of the model's reasoning.
	 *
	 * @param text the new text
	 */
	record ReasoningDelta(String text) implements ModelEvent {
	}

	/**
	 * The model began a call.
	 *
	 * @param callId the id that the call has in the finished reply
	 * @param name the tool that it names
	 */
	record ToolCallStarted(String callId, String name) implements ModelEvent {
	}

	/**
	 * More of a call's arguments.
	 *
	 * @param callId the call
	 * @param text the new piece of JSON text
	 */
	record ToolArgumentsDelta(String callId, String text) implements ModelEvent {
	}

	/**
	 * The reply is whole.
	 *
	 * @param reply the reply
	 */
	record Finished(ModelReply reply) implements ModelEvent {
	}

}
