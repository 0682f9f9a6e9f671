package dev.toolcall.review;

import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.CompletionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.function.Supplier;
import java.util.regex.Pattern;

import dev.toolcall.Internal;
import dev.toolcall.concurrent.CallerContext;
import dev.toolcall.concurrent.ToolThreads;
import dev.toolcall.conversation.ConversationException;
import dev.toolcall.conversation.Listing;
import dev.toolcall.conversation.ReviewStore;
import dev.toolcall.conversation.ReviewStore.Row;
import dev.toolcall.review.Review.State;
import org.apache.commons.logging.Log;
import org.apache.commons.logging.LogFactory;
import org.jspecify.annotations.Nullable;

import org.springframework.context.ApplicationEventPublisher;
import org.springframework.util.function.SingletonSupplier;

/**
 * The way into a {@link ReviewStore}. Each change of a review is one compare-and-set, so
 * of those who race one wins, and that one publishes the event. Each method blocks.
 */
@Internal
public final class ReviewLedger {

	private static final Log logger = LogFactory.getLog(Reviews.class);

	private static final Pattern ID = Pattern.compile("[0-9a-f]{32}");

	private static final int ROWS_AT_ONCE = 100;

	private final SingletonSupplier<ReviewStore> store;

	private final Settings settings;

	private final ToolThreads threads;

	private final ApplicationEventPublisher events;

	private final AtomicLong lastPlace = new AtomicLong();

	private volatile boolean used;

	public ReviewLedger(Supplier<ReviewStore> store, Settings settings, ToolThreads threads,
			ApplicationEventPublisher events) {
		this.store = SingletonSupplier.of(store);
		this.settings = settings;
		this.threads = threads;
		this.events = events;
	}

	Settings settings() {
		return this.settings;
	}

	/** Return whether this node has had anything to do with reviews. */
	boolean isUsed() {
		return this.used;
	}

	/** Store a call, or return the review that has its id, or that waits with its key. */
	Review add(ReviewedCall call, String key) {
		Review review = new Review(call, Fate.waiting(call.expiresAt()));
		long place = this.lastPlace
			.updateAndGet((last) -> Math.max(last + 1, ChronoUnit.MICROS.between(Instant.EPOCH, Instant.now())));
		Row row = new Row(call.id(), 0, key, place, call.expiresAt().toEpochMilli(), null, ReviewFormat.write(review));
		while (true) {
			Row there = inStore((store) -> store.add(row));
			if (there.equals(row)) {
				return publish(review);
			}
			Review same = current(there);
			if (same != null && (same.state() == State.WAITING || same.id().equals(call.id()))) {
				return same;
			}
		}
	}

	@Nullable Review find(String id) {
		return ID.matcher(id).matches() ? current(inStore((store) -> store.find(id))) : null;
	}

	/**
	 * Change a review, whatever others do meanwhile.
	 * @param change from its present fate to the next, or to null if that allows none
	 * @return the changed review, or null if it was not changed
	 */
	@Nullable Review change(String id, Function<Fate, @Nullable Fate> change) {
		while (true) {
			Row row = inStore((store) -> store.find(id));
			Review before = (row != null) ? ReviewFormat.read(row) : null;
			Fate fate = (before != null) ? change.apply(before.fate()) : null;
			if (row == null || before == null || fate == null) {
				return null;
			}
			Review after = replace(row, before, fate);
			if (after != null) {
				return after;
			}
		}
	}

	/** Return a page of those waiting reviews that pass a test, oldest first. */
	Listing<Review> waiting(int limit, @Nullable String cursor, Predicate<Review> test) {
		List<Review> page = new ArrayList<>();
		QueueCursor lastListed = QueueCursor.parse(cursor);
		QueueCursor lastRead = lastListed;
		List<Row> rows;
		do {
			QueueCursor after = lastRead;
			rows = inStore((store) -> store.queued(after.place(), after.id(), ROWS_AT_ONCE));
			for (Row row : rows) {
				lastRead = new QueueCursor(Objects.requireNonNull(row.place()), row.id());
				Review review = current(row);
				if (review != null && review.state() == State.WAITING && test.test(review)) {
					if (page.size() == limit) {
						return Listing.of(page, lastListed.toString());
					}
					page.add(review);
					lastListed = lastRead;
				}
			}
		}
		while (rows.size() == ROWS_AT_ONCE);
		return Listing.of(page, null);
	}

	/** End the reviews that are past due, and delete those past the retention. */
	void sweep() {
		List<Row> due;
		do {
			due = inStore((store) -> store.due(System.currentTimeMillis(), ROWS_AT_ONCE));
			due.forEach(this::current);
		}
		while (due.size() == ROWS_AT_ONCE);
		Duration retention = this.settings.retention();
		if (retention != null) {
			inStore((store) -> {
				store.purge(System.currentTimeMillis() - TimeUnit.MILLISECONDS.convert(retention));
				return true;
			});
		}
	}

	/** Return a row's review, having stored what time has made of it. */
	@SuppressWarnings("ReferenceEquality")
	private @Nullable Review current(@Nullable Row row) {
		if (row == null) {
			return null;
		}
		Review review = ReviewFormat.read(row);
		Fate fate = review.fate().asOfNow();
		Review lapsed = (fate != review.fate()) ? replace(row, review, fate) : review;
		return (lapsed != null) ? lapsed : find(row.id());
	}

	private @Nullable Review replace(Row row, Review before, Fate fate) {
		Review after = new Review((fate.endedAt() != null) ? before.call().erased() : before.call(), fate);
		Row next = new Row(row.id(), row.version() + 1, null, null, millis(fate.dueAt()), millis(fate.endedAt()),
				ReviewFormat.write(after));
		if (!inStore((store) -> store.replace(next))) {
			return null;
		}
		return (after.state() != before.state()) ? publish(after) : after;
	}

	private Review publish(Review review) {
		try {
			this.events.publishEvent(review);
		}
		catch (RuntimeException ex) {
			logger.warn("A listener failed on " + review + ", which stays as it is", ex);
		}
		return review;
	}

	/**
	 * On a thread that nothing interrupts, since an interrupt would leave a change
	 * without its event, and would close the file of an H2 database.
	 */
	private <T extends @Nullable Object> T inStore(Function<ReviewStore, T> work) {
		this.used = true;
		try {
			return this.threads.onStorageThread(CallerContext.capture(), () -> work.apply(this.store.obtain())).join();
		}
		catch (CompletionException ex) {
			throw ConversationException.from(Objects.requireNonNullElse(ex.getCause(), ex));
		}
	}

	private static @Nullable Long millis(@Nullable Instant time) {
		return (time != null) ? time.toEpochMilli() : null;
	}

	/**
	 * How long reviews last.
	 *
	 * @param expiry how long one waits
	 * @param lease how long a node that stops answering is taken to be running a call
	 * @param retention how long one that has ended is kept, or {@code null} for ever
	 */
	public record Settings(Duration expiry, Duration lease, @Nullable Duration retention) {

	}

}
