package dev.toolcall.history;

import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;

import dev.toolcall.conversation.ConversationException;
import dev.toolcall.conversation.ConversationStore;
import dev.toolcall.conversation.ConversationStore.Lease;
import org.apache.commons.logging.Log;
import org.apache.commons.logging.LogFactory;
import org.jspecify.annotations.Nullable;
import reactor.core.Disposable;
import reactor.core.scheduler.Schedulers;

/**
 * Writes to a conversation under a lease, which it keeps alive. After one failed write it
 * writes no more, since what came later would make no sense without what was lost. Its
 * methods are called from {@link StoreTasks}, and so one at a time.
 */
final class LogWriter {

	private static final Log logger = LogFactory.getLog(LogWriter.class);

	private static final int RENEWALS_PER_LEASE = 3;

	private final ConversationStore store;

	private final Lease lease;

	private final Disposable renewal;

	private int size;

	private HeadState headState;

	private @Nullable ConversationException failure;

	private boolean released;

	LogWriter(ConversationStore store, Lease lease, int size, StoreTasks tasks,
			Consumer<ConversationException> onLoss) {
		this.store = store;
		this.lease = lease;
		this.size = size;
		this.headState = HeadState.EMPTY;
		long period = Math.max(1, lease.duration().toMillis() / RENEWALS_PER_LEASE);
		this.renewal = Schedulers.parallel()
			.schedulePeriodically(() -> renewLater(tasks, onLoss), period, period, TimeUnit.MILLISECONDS);
	}

	String conversationId() {
		return this.lease.conversationId();
	}

	HeadState readHeadState(@Nullable String stored) {
		this.headState = StoredFormat.readHeadState(stored);
		return this.headState;
	}

	void append(List<Step> steps, HeadState headState) {
		if (this.failure != null) {
			throw this.failure;
		}
		boolean changed = !headState.equals(this.headState);
		if (steps.isEmpty() && !changed) {
			return;
		}
		try {
			if (!this.store.append(this.lease, this.size, steps.stream().map(StoredFormat::write).toList(),
					changed ? StoredFormat.write(headState) : null)) {
				throw lost();
			}
			this.size += steps.size();
			this.headState = headState;
		}
		catch (RuntimeException ex) {
			this.failure = ConversationException.from(ex);
			throw this.failure;
		}
	}

	/** Return whether the conversation had anything in it. */
	boolean delete() {
		if (!this.store.delete(this.lease)) {
			throw lost();
		}
		this.released = true;
		return this.size > 0;
	}

	void release() {
		this.renewal.dispose();
		if (this.released) {
			return;
		}
		this.released = true;
		try {
			// A request that was refused must not leave its id taken.
			if (this.size == 0 && this.failure == null) {
				this.store.delete(this.lease);
			}
			else {
				this.store.release(this.lease);
			}
		}
		catch (RuntimeException ex) {
			logger.warn("Conversation '" + conversationId() + "' stays busy until its lease expires", ex);
		}
	}

	@SuppressWarnings("FutureReturnValueIgnored")
	private void renewLater(StoreTasks tasks, Consumer<ConversationException> onLoss) {
		tasks.submit(() -> this.released || this.store.renew(this.lease)).whenComplete((held, ex) -> {
			if (ex != null) {
				// The next write finds out whether the lease was lost in the meantime.
				logger.warn("The lease on conversation '" + conversationId() + "' could not be renewed", ex);
			}
			else if (!held) {
				onLoss.accept(lost());
			}
		});
	}

	private ConversationException lost() {
		return ConversationException.busy(conversationId(), "was taken over by another run, since this one did not "
				+ "renew its lease in time. If that happens often, raise toolcall.conversations.lease.");
	}

}
