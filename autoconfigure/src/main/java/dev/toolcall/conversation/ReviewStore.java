package dev.toolcall.conversation;

import java.util.List;

import dev.toolcall.Internal;
import org.jspecify.annotations.Nullable;

/**
 * Where reviews are kept: apart from any conversation, as rows that are replaced whole.
 * Each method is atomic, across all nodes.
 */
@Internal
public interface ReviewStore {

	/** Add a row, unless one has its id or its key. Return the row that is there now. */
	Row add(Row row);

	@Nullable Row find(String id);

	/** Replace the row of the version before this one. Return whether that was there. */
	boolean replace(Row row);

	/** Return the rows that wait, in their order, from after some place and id. */
	List<Row> queued(long afterPlace, String afterId, int limit);

	/** Return some rows whose state has lapsed by a time. */
	List<Row> due(long time, int limit);

	/** Delete the rows that ended before a time. */
	void purge(long time);

	/**
	 * One review. Times are milliseconds since 1970. What only a waiting review has is
	 * {@code null} for any other, so that no index of the waiting grows with the decided.
	 *
	 * @param id 32 characters
	 * @param version how often it has been replaced
	 * @param key 32 characters that no other waiting review has
	 * @param place its place in the queue, while it waits
	 * @param dueAt when its state lapses, until it has ended
	 * @param endedAt when it ended
	 * @param json its content, in ASCII
	 */
	record Row(String id, int version, @Nullable String key, @Nullable Long place, @Nullable Long dueAt,
			@Nullable Long endedAt, String json) {

	}

}
