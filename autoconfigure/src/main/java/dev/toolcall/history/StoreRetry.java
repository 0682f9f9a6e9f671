package dev.toolcall.history;

import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;

import dev.toolcall.conversation.ConversationException;
import dev.toolcall.conversation.ConversationStore;
import dev.toolcall.conversation.ConversationStore.Lease;
import org.apache.commons.logging.Log;
import org.apache.commons.logging.LogFactory;

/**
 * Tries a write again for as long as its lease lasts. It waits on the store's thread, so
 * that no later write can overtake it.
 */
final class StoreRetry {

	private static final Log logger = LogFactory.getLog(StoreRetry.class);

	private static final long FIRST_PAUSE_NANOS = TimeUnit.MILLISECONDS.toNanos(20);

	private static final long LONGEST_PAUSE_NANOS = TimeUnit.SECONDS.toNanos(1);

	private final ConversationStore store;

	private final Lease lease;

	private long extendedAt = System.nanoTime();

	StoreRetry(ConversationStore store, Lease lease) {
		this.store = store;
		this.lease = lease;
	}

	/** Note that the store has just extended the lease. */
	void extended() {
		this.extendedAt = System.nanoTime();
	}

	/**
	 * Return the outcome of a write, or throw its last failure.
	 * @param first the first attempt
	 * @param again each later one, which must allow for an earlier one having arrived
	 */
	boolean write(BooleanSupplier first, BooleanSupplier again) {
		long pause = FIRST_PAUSE_NANOS;
		for (BooleanSupplier attempt = first;; attempt = again) {
			try {
				return attempt.getAsBoolean();
			}
			catch (RuntimeException ex) {
				long left = TimeUnit.NANOSECONDS.convert(this.lease.duration()) - (System.nanoTime() - this.extendedAt);
				if (left <= 0 || !mayPass(ex)) {
					throw ex;
				}
				if (pause == FIRST_PAUSE_NANOS) {
					logger.warn("A write to conversation '" + this.lease.conversationId()
							+ "' failed, and is tried again while its lease lasts: " + ex);
				}
				LockSupport.parkNanos(Math.min(left, ThreadLocalRandom.current().nextLong(pause / 2, pause)));
				pause = Math.min(2 * pause, LONGEST_PAUSE_NANOS);
			}
		}
	}

	/** A store that does not block is called on threads that must not wait. */
	private boolean mayPass(RuntimeException failure) {
		return this.store.blocking() && !Thread.currentThread().isInterrupted()
				&& !(failure instanceof IllegalArgumentException)
				&& !(failure instanceof ConversationException known && known.isLasting());
	}

}
