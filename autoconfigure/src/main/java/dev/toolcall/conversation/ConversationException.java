package dev.toolcall.conversation;

import dev.toolcall.Internal;
import org.jspecify.annotations.Nullable;

/**
 * A conversation cannot be read or written.
 */
@Internal
public final class ConversationException extends RuntimeException {

	private final Reason reason;

	public ConversationException(Reason reason, String message, @Nullable Throwable cause) {
		super(message, cause);
		this.reason = reason;
	}

	/** Return the one refusal for every id that is no good, which so tells nothing. */
	public static ConversationException noPendingCall() {
		return new ConversationException(Reason.NOT_FOUND,
				"No call is waiting under this id: it is unknown, was "
						+ "decided already, or has expired. List the conversation's pending calls to see what is left.",
				null);
	}

	public static ConversationException notFound(String id) {
		return new ConversationException(Reason.NOT_FOUND,
				"Conversation '" + id + "' was not found for this caller. Use another id.", null);
	}

	/** Return any failure of a store as one of these. */
	public static ConversationException from(Throwable thrown) {
		return (thrown instanceof ConversationException known) ? known
				: new ConversationException(Reason.STORAGE, "The conversation store failed: " + thrown, thrown);
	}

	public static ConversationException busy(String id, String why) {
		return new ConversationException(Reason.BUSY, "Conversation '" + id + "' " + why, null);
	}

	public Reason reason() {
		return this.reason;
	}

	/**
	 * The kinds of failure.
	 */
	public enum Reason {

		BUSY, NOT_FOUND, STORAGE, CONFIGURATION

	}

}
