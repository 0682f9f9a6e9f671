package dev.toolcall.security;

import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicInteger;

import dev.toolcall.conversation.ConversationStore;
import dev.toolcall.conversation.InMemoryConversationStore;

/**
 * A store whose writer can die at any write, and in which time can pass for a pending
 * call.
 */
final class MortalStore implements ConversationStore {

	private final ConversationStore store = new InMemoryConversationStore();

	private final Set<String> expired = ConcurrentHashMap.newKeySet();

	private final Set<Lease> held = ConcurrentHashMap.newKeySet();

	private final AtomicInteger writesLeft = new AtomicInteger(Integer.MAX_VALUE);

	/** Let so many writes through, and then lose all that the run writes. */
	void dieAfter(int writes) {
		this.writesLeft.set(writes);
	}

	/** Return whether the run died, and take writes again. */
	boolean revive() {
		return this.writesLeft.getAndSet(Integer.MAX_VALUE) < 0;
	}

	void expire(String pendingId) {
		this.expired.add(pendingId);
	}

	boolean isIdle() {
		return this.held.isEmpty();
	}

	@Override
	public Head find(String id) {
		return this.store.find(id);
	}

	@Override
	public Head acquire(Lease lease, String owner) {
		Head head = this.store.acquire(lease, owner);
		if (head != null) {
			this.held.add(lease);
		}
		return head;
	}

	@Override
	public boolean renew(Lease lease) {
		return this.store.renew(lease);
	}

	@Override
	public boolean append(Lease lease, int position, List<Entry> entries, String state) {
		return this.writesLeft.decrementAndGet() >= 0 && this.store.append(lease, position, entries, state);
	}

	@Override
	public void release(Lease lease) {
		this.store.release(lease);
		this.held.remove(lease);
	}

	@Override
	public boolean delete(Lease lease) {
		boolean deleted = this.store.delete(lease);
		this.held.remove(lease);
		return deleted;
	}

	@Override
	public List<Entry> read(String id, int from, int to) {
		return this.store.read(id, from, to).stream().map(this::aged).toList();
	}

	@Override
	public String locate(String reference) {
		return this.store.locate(reference);
	}

	@Override
	public boolean blocking() {
		return false;
	}

	private Entry aged(Entry entry) {
		return (entry.reference() != null && this.expired.contains(entry.reference())) ? new Entry(entry.format(),
				entry.json().replaceFirst("\"expires\":\"\\d{4}", "\"expires\":\"2000"), entry.reference()) : entry;
	}

}
