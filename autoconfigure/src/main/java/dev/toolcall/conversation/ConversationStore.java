package dev.toolcall.conversation;

import java.time.Duration;
import java.time.Instant;
import java.util.List;

import org.jspecify.annotations.Nullable;

import org.springframework.util.Assert;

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
	 * Add entries, all or none, and extend the lease. If this throws anything but an
	 * {@link IllegalArgumentException}, a {@link #blocking() blocking} store is asked
	 * again while the lease lasts, unless {@link #find} shows that the entries arrived.
	 * So it must add nothing at a position other than the log's size.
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

	/**
	 * List an owner's conversations that have entries, those that were held last first,
	 * at a cost that does not depend on other owners'. Only
	 * {@code ChatOrchestrator.conversations} needs this.
	 * @param query whose, which and how many
	 * @return a page, which has nothing that an earlier page had
	 * @throws IllegalArgumentException if the cursor is none of this store's
	 */
	default Listing<Owned> list(ListQuery query) {
		throw new UnsupportedOperationException(
				getClass().getName() + " cannot list conversations. Implement ConversationStore.list in it.");
	}

	/** Return whether these methods may block, and so need a thread of their own. */
	default boolean blocking() {
		return true;
	}

	/**
	 * One run's hold on a conversation.
	 *
	 * @param conversationId the conversation's id: up to 255 characters. None is a
	 * control character, except U+001F at the start of an id that toolcall keeps apart
	 * from the application's.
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

	/**
	 * Which conversations to list.
	 */
	final class ListQuery {

		private final String owner;

		private final String prefix;

		private final boolean prefixed;

		private final int limit;

		private final @Nullable String cursor;

		/**
		 * Create a query.
		 * @param owner whose conversations
		 * @param prefix a start of ids, in ASCII and not empty
		 * @param prefixed whether to list only the ids that have it, or only the others
		 * @param limit the most that the page may have
		 * @param cursor the previous page's {@link Listing#next()}, if there was one
		 */
		public ListQuery(String owner, String prefix, boolean prefixed, int limit, @Nullable String cursor) {
			Assert.isTrue(limit > 0 && !prefix.isEmpty(), "A query needs a positive limit and a prefix");
			this.owner = owner;
			this.prefix = prefix;
			this.prefixed = prefixed;
			this.limit = limit;
			this.cursor = cursor;
		}

		/** Return whose conversations to list. */
		public String owner() {
			return this.owner;
		}

		/** Return the start of the ids that {@link #prefixed()} keeps or leaves out. */
		public String prefix() {
			return this.prefix;
		}

		/** Return whether to list only the ids with the prefix, or only the others. */
		public boolean prefixed() {
			return this.prefixed;
		}

		/** Return the most that the page may have. */
		public int limit() {
			return this.limit;
		}

		/** Return where the previous page ended, or {@code null} for the first page. */
		public @Nullable String cursor() {
			return this.cursor;
		}

	}

	/**
	 * One of an owner's conversations.
	 */
	final class Owned {

		private final String id;

		private final Instant time;

		private final int size;

		/**
		 * Create an item.
		 * @param id the conversation's id
		 * @param time when it was last held, which is now if it still is
		 * @param size how many entries it has
		 */
		public Owned(String id, Instant time, int size) {
			this.id = id;
			this.time = time;
			this.size = size;
		}

		/** Return the conversation's id. */
		public String id() {
			return this.id;
		}

		/** Return when it was last held. */
		public Instant time() {
			return this.time;
		}

		/** Return how many entries it has. */
		public int size() {
			return this.size;
		}

	}

}
