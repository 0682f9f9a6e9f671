package dev.toolcall.conversation;

import java.util.List;
import java.util.Objects;
import java.util.function.Supplier;

import dev.toolcall.Internal;
import dev.toolcall.conversation.ConversationPolicy.Access;
import dev.toolcall.conversation.ConversationPolicy.Action;
import dev.toolcall.conversation.ConversationStore.Head;
import dev.toolcall.conversation.ConversationStore.Lease;
import org.apache.commons.logging.Log;
import org.apache.commons.logging.LogFactory;
import org.jspecify.annotations.Nullable;

/**
 * Lets a conversation's owner in, and those whom a {@link ConversationPolicy} permits.
 */
@Internal
public final class Admission {

	private static final Log logger = LogFactory.getLog(Admission.class);

	private final ConversationStore store;

	private final Supplier<List<ConversationPolicy>> policies;

	public Admission(ConversationStore store, Supplier<List<ConversationPolicy>> policies) {
		this.store = store;
		this.policies = policies;
	}

	/** Return whether there are policies to ask, which may block. */
	public boolean hasPolicies() {
		return !this.policies.get().isEmpty();
	}

	/**
	 * Take the lease, or throw. A stranger never touches it, nor learns that it is held.
	 */
	public Head acquire(Lease lease, @Nullable String caller, Action action) {
		String id = lease.conversationId();
		Head head = this.store.acquire(lease, caller);
		if (head == null) {
			Head seen = this.store.find(id);
			if (seen != null && !Objects.equals(seen.owner(), caller)) {
				admit(new Access(id, seen.owner(), caller, action));
				head = this.store.acquire(lease, seen.owner());
			}
		}
		if (head == null) {
			throw ConversationException.busy(id, "is held by another run. Try again when that has ended.");
		}
		return head;
	}

	/** Throw unless this attempt is permitted. */
	public void admit(Access access) {
		if (!permits(access)) {
			throw (access.action() == Action.APPROVE) ? ConversationException.noPendingCall()
					: ConversationException.notFound(access.conversationId());
		}
	}

	public boolean permits(Access access) {
		return Objects.equals(access.owner(), access.caller())
				|| this.policies.get().stream().anyMatch((policy) -> permits(policy, access));
	}

	private static boolean permits(ConversationPolicy policy, Access access) {
		try {
			return policy.permits(access);
		}
		catch (RuntimeException ex) {
			logger.warn("A ConversationPolicy failed, which counts as a refusal", ex);
			return false;
		}
	}

}
