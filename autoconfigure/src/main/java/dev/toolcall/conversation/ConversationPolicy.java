package dev.toolcall.conversation;

import org.jspecify.annotations.Nullable;

/**
 * Lets someone other than its owner into a conversation, such as a supervisor. Any bean
 * of this type takes part, and one yes is enough.
 */
@FunctionalInterface
public interface ConversationPolicy {

	/**
	 * Decide on one attempt. This is called with the caller's thread-locals, the security
	 * context among them, and may block. An exception counts as a no.
	 * @param access who asks for what
	 * @return whether to let them in
	 */
	boolean permits(Access access);

	/**
	 * An attempt to use another's conversation.
	 *
	 * @param conversationId the conversation's id
	 * @param owner who began it, or {@code null} if nobody was signed in
	 * @param caller who asks, or {@code null} if nobody is signed in
	 * @param action what they ask for
	 */
	record Access(String conversationId, @Nullable String owner, @Nullable String caller, Action action) {
	}

	/**
	 * What can be done with a conversation.
	 */
	enum Action {

		/** Read its messages and pending calls. */
		READ,

		/** Add messages, or start a run with the caller's own authority. */
		CONTINUE,

		/** Approve or deny a pending call, which only records the decision. */
		APPROVE,

		/** Delete it. */
		DELETE

	}

}
