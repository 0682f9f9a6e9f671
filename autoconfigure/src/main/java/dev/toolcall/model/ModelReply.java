package dev.toolcall.model;

import org.jspecify.annotations.Nullable;

/**
 * One whole reply.
 *
 * @param message the assistant's message; no two of its calls share an id
 * @param finish how the reply ended
 * @param usage the tokens that it cost
 * @param refusal the model's words of refusal, which are no part of the message's text
 * @param id the provider's id for the reply
 * @param model the model that the provider says answered
 */
public record ModelReply(Message message, Finish finish, Usage usage, @Nullable String refusal, @Nullable String id,
		@Nullable String model) {

	/**
	 * Create a complete reply.
	 * @param message the assistant's message
	 * @param usage the tokens that it cost
	 * @return the reply
	 */
	public static ModelReply of(Message message, Usage usage) {
		return new ModelReply(message, Finish.COMPLETE, usage, null, null, null);
	}

	/**
	 * How a reply ended.
	 */
	public enum Finish {

		/** The model said all that it meant to: an answer, or calls. */
		COMPLETE,

		/** A token limit cut the reply off. */
		TRUNCATED,

		/** The model or a content filter refused. */
		REFUSED

	}

}
