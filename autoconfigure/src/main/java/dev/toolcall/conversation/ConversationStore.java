package dev.toolcall.conversation;

import java.time.Duration;
import java.util.List;

import org.jspecify.annotations.Nullable;

/**
 * Where conversations are kept: for each, a log that only grows, and a head that says who
 * owns it and who may write to it now. Each method is atomic, across all nodes. A bean of
 * this type replaces the configured store.
 * <p>
 * Applications read and change conversations through
 * {@code ChatOrchestrator.conversation(id)}, which also checks who is asking.
 */
public interface ConversationStore {

	/**
	 * Look at a conversation without holding it.
	 * @param id the conversation's id
	 * @return its head, or {@code null} if there is no such conversation
	 */
	@Nullable Head find(String id);

	/**
	 * Take hold of a conversation, creating it if there is none.
	 * @param lease the hold that is asked for
	 * @param owner who must own it; {@code null} matches only a conversation of nobody
	 * @return its head, or {@code null} if it has another owner or an unexpired lease
	 */
	@Nullable Head acquire(Lease lease, @Nullable String owner);

	/**
	 * Extend a lease. One that expired is still good until another takes its place.
	 * @param lease the lease
	 * @return whether it still holds the conversation
	 */
	boolean renew(Lease lease);

	/**
	 * Add entries, all or none, and extend the lease.
	 * @param lease the lease
	 * @param position the position of the first entry, which is the log's present size
	 * @param entries the entries
	 * @param state the head's new state, or {@code null} to leave it as it is
	 * @return whether the lease still holds the conversation; if not, nothing changed
	 */
	boolean append(Lease lease, int position, List<Entry> entries, @Nullable String state);

	/**
	 * Let go of a conversation, if the lease still holds it.
	 * @param lease the lease
	 */
	void release(Lease lease);

	/**
	 * Remove a conversation and its entries, if the lease still holds it.
	 * @param lease the lease
	 * @return whether it was removed
	 */
	boolean delete(Lease lease);

	/**
	 * Read part of a log, at a cost that does not depend on the rest.
	 * @param id the conversation's id
	 * @param from the first position, counted from 0
	 * @param to the position after the last
	 * @return the entries, in order
	 */
	List<Entry> read(String id, int from, int to);

	/**
	 * Find the conversation that has an entry with a reference.
	 * @param reference the {@link Entry#reference() reference}
	 * @return the conversation's id, or {@code null} if there is none
	 */
	@Nullable String locate(String reference);

	/** Return whether these methods may block, and so need a thread of their own. */
	default boolean blocking() {
		return true;
	}

	/**
	 * One run's hold on a conversation.
	 *
	 * @param conversationId the conversation's id: up to 255 characters, none of them a
	 * control character
	 * @param token 32 characters that no other lease has
	 * @param duration how long the hold lasts without renewal
	 */
	record Lease(String conversationId, String token, Duration duration) {
	}

	/**
	 * What is known of a conversation without reading its log.
	 *
	 * @param owner who began it, or {@code null} if nobody was signed in
	 * @param size how many entries it has
	 * @param state ASCII JSON that outlives the message window, or {@code null}
	 */
	record Head(@Nullable String owner, int size, @Nullable String state) {
	}

	/**
	 * One entry of a log.
	 *
	 * @param format the version of the format that {@code json} is written in
	 * @param json the content, in ASCII
	 * @param reference 32 characters that no other entry has, or {@code null}
	 */
	record Entry(int format, String json, @Nullable String reference) {
	}

}
