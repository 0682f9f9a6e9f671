package dev.toolcall.chat;

import java.util.Objects;

import dev.toolcall.conversation.ConversationException;
import dev.toolcall.model.ModelException;
import org.jspecify.annotations.Nullable;

/**
 * A run failed. Tools may have run before it did: {@link #partialResult()} says which.
 */
public final class ChatException extends RuntimeException {

	private final Reason reason;

	private final transient @Nullable ChatResult partialResult;

	/**
	 * Create an exception for a run that has done nothing, such as in a test.
	 * @param reason the kind of failure
	 * @param message what went wrong
	 */
	public ChatException(Reason reason, String message) {
		this(reason, message, ChatResult.NOTHING, null);
	}

	ChatException(Reason reason, @Nullable String message, ChatResult partialResult, @Nullable Throwable cause) {
		super(message, cause);
		this.reason = reason;
		this.partialResult = partialResult;
	}

	/** Give any failure its reason, and what was done before it. */
	static ChatException of(Throwable failure, ChatResult done) {
		if (failure instanceof ChatException known) {
			return new ChatException(known.reason, known.getMessage(), done, known.getCause());
		}
		if (failure instanceof ModelException model) {
			return new ChatException(Reason.valueOf(model.reason().name()), model.getMessage(), done, model);
		}
		if (failure instanceof ConversationException conversation) {
			Reason reason = switch (conversation.reason()) {
				case BUSY -> Reason.CONVERSATION_BUSY;
				case NOT_FOUND -> Reason.NOT_FOUND;
				case STORAGE -> Reason.STORAGE;
				case CONFIGURATION -> Reason.CONFIGURATION;
			};
			return new ChatException(reason, conversation.getMessage(), done, conversation.getCause());
		}
		return new ChatException(Reason.CONFIGURATION,
				(failure instanceof IllegalArgumentException || failure instanceof IllegalStateException)
						? failure.getMessage() : "The run failed: " + failure,
				done, failure);
	}

	/** Return the kind of failure. */
	public Reason reason() {
		return this.reason;
	}

	/** Return all that the run did before it failed. */
	public ChatResult partialResult() {
		return Objects.requireNonNullElse(this.partialResult, ChatResult.NOTHING);
	}

	/** Return the provider's id for the request that failed, if it gave one. */
	public @Nullable String requestId() {
		return (getCause() instanceof ModelException model) ? model.requestId() : null;
	}

	/**
	 * The kinds of failure.
	 */
	public enum Reason {

		/** The request, the settings or one of the application's extensions is wrong. */
		CONFIGURATION,

		/** The key is missing or was refused. */
		AUTHENTICATION,

		/** The provider still asks for fewer requests, after all retries. */
		RATE_LIMITED,

		/** The account has no credit left. */
		QUOTA,

		/** The request does not fit the model's context. */
		CONTEXT_TOO_LONG,

		/** The provider reported another error, or sent what is no reply. */
		PROVIDER,

		/** The connection failed, stalled or ended early. */
		TRANSPORT,

		/** The model had not answered after {@code toolcall.max-turns} turns. */
		TURN_LIMIT,

		/** The run has spent {@code toolcall.max-total-tokens}. */
		TOKEN_LIMIT,

		/** The model gave no usable answer or value, though it was asked again. */
		INVALID_OUTPUT,

		/** Another run holds the conversation. */
		CONVERSATION_BUSY,

		/** There is no such conversation or pending call, for this caller. */
		NOT_FOUND,

		/** The run took longer than {@code toolcall.timeout}. */
		TIMEOUT,

		/** A whole answer was needed, and the reply was cut off. */
		TRUNCATED,

		/** An answer was needed, and the model refused. */
		REFUSED,

		/** An answer was needed, and a call waits for a person. */
		AWAITING_APPROVAL,

		/** The conversation store failed. */
		STORAGE,

		/** The waiting thread was interrupted, or the application is shutting down. */
		CANCELLED

	}

}
