package dev.toolcall.conversation;

import dev.toolcall.Internal;
import org.jspecify.annotations.Nullable;

/**
 * A conversation cannot be read or written.
 */
@Internal
public final class ConversationException extends RuntimeException {

	/** Why a pool runs dry, in the words of every message that suspects it. */
	public static final String HELD_CONNECTIONS = "A request that holds a connection while it waits for a run "
			+ "needs a second one for the store, so as many such requests as the pool has connections wait for each "
			+ "other until they fail. JPA's open-in-view does that, and so does a run inside a transaction. Set "
			+ "spring.jpa.open-in-view=false and start runs outside transactions, or give the store a pool of its own.";

	private final Reason reason;

	private final boolean lasting;

	public ConversationException(Reason reason, String message, @Nullable Throwable cause) {
		this(reason, message, cause, reason != Reason.STORAGE);
	}

	private ConversationException(Reason reason, String message, @Nullable Throwable cause, boolean lasting) {
		super(message, cause);
		this.reason = reason;
		this.lasting = lasting;
	}

	/** Return a failure of a store that another attempt would meet again. */
	static ConversationException lasting(String message, Throwable cause) {
		return new ConversationException(Reason.STORAGE, message, cause, true);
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

	/** Return whether there is no use in trying again. */
	public boolean isLasting() {
		return this.lasting;
	}

	/**
	 * The kinds of failure.
	 */
	public enum Reason {

		BUSY, NOT_FOUND, STORAGE, CONFIGURATION

	}

}
