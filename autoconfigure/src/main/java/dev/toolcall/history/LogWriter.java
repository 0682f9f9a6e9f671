package dev.toolcall.history;

import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;

import dev.toolcall.conversation.ConversationException;
import dev.toolcall.conversation.ConversationStore;
import dev.toolcall.conversation.ConversationStore.Entry;
import dev.toolcall.conversation.ConversationStore.Head;
import dev.toolcall.conversation.ConversationStore.Lease;
import org.apache.commons.logging.Log;
import org.apache.commons.logging.LogFactory;
import org.jspecify.annotations.Nullable;
import reactor.core.Disposable;
import reactor.core.scheduler.Schedulers;

/**
 * Writes to a conversation under a lease, which it keeps alive. Once it has given up on a
 * write it writes no more, since what came later would make no sense without it. Its
 * methods are called from {@link StoreTasks}, and so one at a time.
 */
final class LogWriter {

	private static final Log logger = LogFactory.getLog(LogWriter.class);

	private static final int RENEWALS_PER_LEASE = 3;

	private final ConversationStore store;

	private final Lease lease;

	private final StoreRetry retry;

	private final Disposable renewal;

	/** So that renewals do not queue up before a write while the store is slow. */
	private final AtomicBoolean renewing = new AtomicBoolean();

	private int size;

	private HeadState headState;

	private @Nullable ConversationException failure;

	private boolean released;

	LogWriter(ConversationStore store, Lease lease, int size, StoreTasks tasks,
			Consumer<ConversationException> onLoss) {
		this.store = store;
		this.lease = lease;
		this.retry = new StoreRetry(store, lease);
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
			List<Entry> entries = steps.stream().map(StoredFormat::write).toList();
			String state = changed ? StoredFormat.write(headState) : null;
			BooleanSupplier append = () -> this.store.append(this.lease, this.size, entries, state);
			// An attempt that was given up on may arrive at any time, even during the
			// next.
			if (!this.retry.write(append, () -> hasArrived(entries) || append.getAsBoolean() || hasArrived(entries))) {
				throw lost();
			}
			this.retry.extended();
			this.size += steps.size();
			this.headState = headState;
		}
		catch (RuntimeException ex) {
			this.failure = ConversationException.from(ex);
			throw this.failure;
		}
	}

	/** A lease that is still ours shows that nobody else can have made the log grow. */
	private boolean hasArrived(List<Entry> entries) {
		Head head = entries.isEmpty() ? null : this.store.find(conversationId());
		return head != null && head.size() == this.size + entries.size() && this.store.renew(this.lease);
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
			this.retry.write(this::giveBack, this::giveBack);
		}
		catch (RuntimeException ex) {
			logger.warn("Conversation '" + conversationId() + "' stays busy until its lease expires", ex);
		}
	}

	private boolean giveBack() {
		// A request that was refused must not leave its id taken.
		if (this.size == 0 && this.failure == null) {
			return this.store.delete(this.lease);
		}
		this.store.release(this.lease);
		return true;
	}

	private boolean renew() {
		boolean held = this.released || this.store.renew(this.lease);
		this.retry.extended();
		return held;
	}

	@SuppressWarnings("FutureReturnValueIgnored")
	private void renewLater(StoreTasks tasks, Consumer<ConversationException> onLoss) {
		if (!this.renewing.compareAndSet(false, true)) {
			return;
		}
		tasks.submit(this::renew).whenComplete((held, ex) -> {
			this.renewing.set(false);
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
