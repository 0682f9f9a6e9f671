package dev.toolcall.conversation;

import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Iterator;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.NavigableSet;
import java.util.Objects;
import java.util.Set;
import java.util.TreeSet;

import org.jspecify.annotations.Nullable;

import org.springframework.util.Assert;
import org.springframework.util.unit.DataSize;

/**
 * Keeps conversations in this process. When it is full, it forgets those that were
 * continued longest ago, but never one that a run holds. Files have room of their own,
 * past which the oldest are dropped and their conversations stay.
 */
public final class InMemoryConversationStore implements ConversationStore {

	/** What an entry costs beyond its text. */
	private static final int ENTRY_OVERHEAD = 72;

	private final int maxConversations;

	private final long maxBytes;

	private final @Nullable Duration retention;

	private final Map<String, Log> logs = new HashMap<>();

	/**
	 * Those that runs hold, from the one renewed longest ago. They are kept apart so that
	 * making room does not pass over thousands of them.
	 */
	private final Set<Log> held = new LinkedHashSet<>();

	/** All others, from the one that was written to or held longest ago. */
	private final NavigableSet<Log> free = new TreeSet<>(Comparator.comparingLong((log) -> log.turn));

	private final Map<String, String> references = new HashMap<>();

	private final Map<String, Set<Log>> owned = new HashMap<>();

	private final ReviewStore reviews;

	private final FileBudget files;

	private long bytes;

	private long turns;

	/** Create a store for up to 10,000 conversations, 64 MB and 128 MB of files. */
	public InMemoryConversationStore() {
		this(10_000, DataSize.ofMegabytes(64), null);
	}

	/**
	 * Create a store with 128 MB for files.
	 * @param maxConversations the most conversations that it keeps
	 * @param maxSize the most that they may take together
	 * @param retention how long an idle conversation is kept, or {@code null} for as long
	 * as there is room
	 */
	public InMemoryConversationStore(int maxConversations, DataSize maxSize, @Nullable Duration retention) {
		this(maxConversations, maxSize, DataSize.ofMegabytes(128), retention);
	}

	/**
	 * Create a store.
	 * @param maxConversations the most conversations that it keeps
	 * @param maxSize the most that they may take together, without their files
	 * @param maxMediaSize the most that their files may take, in Base64
	 * @param retention how long an idle conversation is kept, or {@code null} for as long
	 * as there is room
	 */
	public InMemoryConversationStore(int maxConversations, DataSize maxSize, DataSize maxMediaSize,
			@Nullable Duration retention) {
		Assert.isTrue(!maxMediaSize.isNegative(), "The room for files must not be negative");
		Assert.isTrue(maxConversations > 0 && maxSize.toBytes() > 0, "The store's limits must be positive");
		this.maxConversations = maxConversations;
		this.maxBytes = maxSize.toBytes();
		this.retention = retention;
		this.files = new FileBudget(maxMediaSize.toBytes());
		this.reviews = new InMemoryReviewStore(maxConversations, this.maxBytes);
	}

	@Override
	public synchronized @Nullable Head find(String id) {
		evict();
		Log log = this.logs.get(id);
		return (log != null) ? log.head() : null;
	}

	@Override
	public synchronized @Nullable Head acquire(Lease lease, @Nullable String owner) {
		evict();
		Log log = this.logs.computeIfAbsent(lease.conversationId(), (id) -> create(id, owner));
		if (log.isHeld() || !Objects.equals(log.owner, owner)) {
			return null;
		}
		touch(log, lease);
		return log.head();
	}

	@Override
	public synchronized boolean renew(Lease lease) {
		Log log = heldBy(lease);
		if (log != null) {
			touch(log, lease);
		}
		return log != null;
	}

	@Override
	public synchronized boolean append(Lease lease, int position, List<Entry> entries, @Nullable String state) {
		Log log = heldBy(lease);
		if (log == null) {
			return false;
		}
		Assert.isTrue(position == log.entries.size(), "Entries can be added only at the end of a log");
		long added = (state != null) ? state.length() - ((log.state != null) ? log.state.length() : 0) : 0;
		for (Entry entry : entries) {
			added += (FileEntries.isFile(entry) ? 0 : entry.json().length()) + ENTRY_OVERHEAD;
		}
		Assert.state(log.bytes + added <= this.maxBytes,
				() -> "This conversation alone would take more than the " + this.maxBytes
						+ " bytes of the memory store. "
						+ "Raise toolcall.conversations.memory.max-size, or set toolcall.conversations.store=jdbc.");
		for (Entry entry : entries) {
			if (FileEntries.isFile(entry)) {
				this.files.add(log.id, log.entries, entry);
			}
			else {
				log.entries.add(entry);
			}
			if (entry.reference() != null) {
				this.references.put(entry.reference(), lease.conversationId());
			}
		}
		log.state = (state != null) ? state : log.state;
		log.bytes += added;
		this.bytes += added;
		touch(log, lease);
		evict();
		return true;
	}

	@Override
	public synchronized void release(Lease lease) {
		Log log = heldBy(lease);
		if (log != null) {
			log.lease = null;
			this.held.remove(log);
			this.free.add(log);
			log.released = ListCursor.micros(Instant.now());
			evict();
		}
	}

	@Override
	public synchronized boolean delete(Lease lease) {
		Log log = heldBy(lease);
		if (log != null) {
			forget(log);
		}
		return log != null;
	}

	@Override
	public synchronized List<Entry> read(String id, int from, int to) {
		Log log = this.logs.get(id);
		int end = (log != null) ? Math.min(to, log.entries.size()) : 0;
		return (log != null && from < end) ? List.copyOf(log.entries.subList(from, end)) : List.of();
	}

	@Override
	public synchronized @Nullable String locate(String reference) {
		evict();
		return this.references.get(reference);
	}

	@Override
	public synchronized Listing<Owned> list(ListQuery query) {
		ListCursor cursor = ListCursor.parse(query.cursor());
		evict();
		long latest = Math.min(cursor.latest(), ListCursor.micros(Instant.now()));
		return cursor.page(this.owned.getOrDefault(query.owner(), Set.of())
			.stream()
			.filter((log) -> !log.entries.isEmpty() && log.id.startsWith(query.prefix()) == query.prefixed())
			.map((log) -> log.asOf(latest))
			.filter(cursor::precedes)
			.sorted(ListCursor.ORDER)
			.limit(query.limit() + 1L)
			.toList(), query.limit());
	}

	@Override
	public boolean blocking() {
		return false;
	}

	private Log create(String id, @Nullable String owner) {
		Log log = new Log(id, owner);
		if (owner != null) {
			this.owned.computeIfAbsent(owner, (name) -> new HashSet<>()).add(log);
		}
		return log;
	}

	ReviewStore reviews() {
		return this.reviews;
	}

	private @Nullable Log heldBy(Lease lease) {
		Log log = this.logs.get(lease.conversationId());
		return (log != null && log.lease != null && log.lease.token().equals(lease.token())) ? log : null;
	}

	private void touch(Log log, Lease lease) {
		unlist(log);
		log.lease = lease;
		log.touched = System.nanoTime();
		log.turn = ++this.turns;
		this.held.add(log);
	}

	private void unlist(Log log) {
		if (!this.held.remove(log)) {
			this.free.remove(log);
		}
	}

	private void evict() {
		freeLapsed();
		while (!this.free.isEmpty()) {
			Log log = this.free.first();
			boolean full = this.logs.size() > this.maxConversations || this.bytes > this.maxBytes;
			if (!full && (this.retention == null || log.idle().compareTo(this.retention) < 0)) {
				return;
			}
			forget(log);
		}
	}

	private void freeLapsed() {
		for (Iterator<Log> oldest = this.held.iterator(); oldest.hasNext();) {
			Log log = oldest.next();
			if (log.isHeld()) {
				return;
			}
			oldest.remove();
			this.free.add(log);
		}
	}

	private void forget(Log log) {
		this.logs.remove(log.id);
		unlist(log);
		this.bytes -= log.bytes;
		this.files.forget(log.id, log.entries);
		if (log.owner != null) {
			this.owned.computeIfPresent(log.owner, (name, logs) -> (logs.remove(log) && logs.isEmpty()) ? null : logs);
		}
		log.entries.stream().map(Entry::reference).filter(Objects::nonNull).forEach(this.references::remove);
	}

	private static final class Log {

		private final String id;

		private final @Nullable String owner;

		private final List<Entry> entries = new ArrayList<>();

		private @Nullable String state;

		private @Nullable Lease lease;

		private long touched;

		/** Orders those that were touched in one tick of the clock, too. */
		private long turn;

		/** In microseconds since 1970. */
		private long released;

		private long bytes;

		Log(String id, @Nullable String owner) {
			this.id = id;
			this.owner = owner;
		}

		Owned asOf(long latest) {
			long time = (this.lease != null) ? latest : Math.min(this.released, latest);
			return new Owned(this.id, ListCursor.instant(time), this.entries.size());
		}

		Head head() {
			return new Head(this.owner, this.entries.size(), this.state);
		}

		Duration idle() {
			return Duration.ofNanos(System.nanoTime() - this.touched);
		}

		boolean isHeld() {
			return this.lease != null && idle().compareTo(this.lease.duration()) < 0;
		}

	}

}
