package dev.toolcall.conversation;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableSet;
import java.util.Objects;
import java.util.TreeSet;

import org.jspecify.annotations.Nullable;

/**
 * Keeps reviews in this process. When it is full it forgets those that ended first. It
 * never forgets one that has not ended, and refuses a new one instead.
 */
final class InMemoryReviewStore implements ReviewStore {

	private final int maxRows;

	private final long maxBytes;

	private final Map<String, Row> open = new HashMap<>();

	/** In the order in which they ended. */
	private final Map<String, Row> ended = new LinkedHashMap<>();

	private final Map<String, Row> byKey = new HashMap<>();

	private final NavigableSet<Row> queue = new TreeSet<>(
			Comparator.<Row, Long>comparing((row) -> Objects.requireNonNull(row.place())).thenComparing(Row::id));

	private long bytes;

	InMemoryReviewStore(int maxRows, long maxBytes) {
		this.maxRows = maxRows;
		this.maxBytes = maxBytes;
	}

	@Override
	public synchronized Row add(Row row) {
		Row same = find(row.id());
		same = (same != null) ? same : this.byKey.get(row.key());
		if (same != null) {
			return same;
		}
		put(row);
		if (!makeRoom()) {
			remove(row);
			throw new IllegalStateException("The memory store is full of reviews that wait. Raise the limits under "
					+ "toolcall.conversations.memory, or set toolcall.conversations.store=jdbc.");
		}
		return row;
	}

	@Override
	public synchronized @Nullable Row find(String id) {
		Row row = this.open.get(id);
		return (row != null) ? row : this.ended.get(id);
	}

	@Override
	public synchronized boolean replace(Row row) {
		Row before = find(row.id());
		if (before == null || before.version() != row.version() - 1) {
			return false;
		}
		remove(before);
		makeRoom();
		put(row);
		return true;
	}

	@Override
	public synchronized List<Row> queued(long afterPlace, String afterId, int limit) {
		Iterator<Row> later = this.queue.tailSet(new Row(afterId, 0, null, afterPlace, null, null, ""), false)
			.iterator();
		List<Row> rows = new ArrayList<>();
		while (rows.size() < limit && later.hasNext()) {
			rows.add(later.next());
		}
		return rows;
	}

	@Override
	public synchronized List<Row> due(long time, int limit) {
		return this.open.values()
			.stream()
			.filter((row) -> Objects.requireNonNull(row.dueAt()) <= time)
			.limit(limit)
			.toList();
	}

	@Override
	public synchronized void purge(long time) {
		this.ended.values()
			.stream()
			.takeWhile((row) -> Objects.requireNonNull(row.endedAt()) < time)
			.toList()
			.forEach(this::remove);
	}

	private boolean makeRoom() {
		while (this.open.size() + this.ended.size() > this.maxRows || this.bytes > this.maxBytes) {
			if (this.ended.isEmpty()) {
				return false;
			}
			remove(this.ended.values().iterator().next());
		}
		return true;
	}

	private void put(Row row) {
		((row.endedAt() != null) ? this.ended : this.open).put(row.id(), row);
		this.bytes += row.json().length();
		if (row.key() != null) {
			this.byKey.put(row.key(), row);
			this.queue.add(row);
		}
	}

	private void remove(Row row) {
		((row.endedAt() != null) ? this.ended : this.open).remove(row.id());
		this.bytes -= row.json().length();
		if (row.key() != null) {
			this.byKey.remove(row.key());
			this.queue.remove(row);
		}
	}

}
