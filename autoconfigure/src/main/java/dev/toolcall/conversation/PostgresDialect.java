package dev.toolcall.conversation;

import java.sql.SQLException;
import java.util.List;

import dev.toolcall.conversation.ConversationStore.Entry;
import dev.toolcall.conversation.ConversationStore.Lease;
import org.jspecify.annotations.Nullable;

import org.springframework.jdbc.core.RowMapper;

/**
 * PostgreSQL. Each write is one statement, so a node that freezes leaves no row locked
 * against the node that takes over.
 */
final class PostgresDialect extends Dialect {

	private final String acquire = """
			INSERT INTO toolcall_conversation AS c (id, owner_name, lease_token, held_until, entry_count)
			VALUES (?, ?, ?, %s, 0)
			ON CONFLICT (id) DO UPDATE SET lease_token = excluded.lease_token, held_until = excluded.held_until
			WHERE c.owner_name IS NOT DISTINCT FROM excluded.owner_name
			AND (c.lease_token IS NULL OR c.held_until <= CURRENT_TIMESTAMP)
			RETURNING owner_name, entry_count, state""".formatted(fromNow());

	private final String append = """
			WITH held AS (%s RETURNING id), added AS (
			INSERT INTO toolcall_entry (conversation_id, entry_index, format_version, content, pending_id)
			SELECT held.id, ? + e.n - 1, e.format_version, e.content, e.pending_id FROM held,
			unnest(CAST(? AS INTEGER[]), CAST(? AS TEXT[]), CAST(? AS TEXT[]))
			WITH ORDINALITY AS e (format_version, content, pending_id, n))
			SELECT id FROM held""".formatted(grow());

	@Override
	public String name() {
		return "postgresql";
	}

	@Override
	boolean isMissing(SQLException failure) {
		return "42P01".equals(failure.getSQLState());
	}

	@Override
	<T> List<T> acquire(Statements statements, Lease lease, @Nullable String owner, RowMapper<T> head)
			throws SQLException {
		return statements.query(this.acquire, head, lease.conversationId(), owner, lease.token(),
				lease.duration().toMillis());
	}

	@Override
	boolean append(Statements statements, Lease lease, int position, List<Entry> entries, @Nullable String state)
			throws SQLException {
		return !statements
			.query(this.append, (row, index) -> true, lease.duration().toMillis(), entries.size(), state,
					lease.conversationId(), lease.token(), position, position,
					entries.stream().mapToInt(Entry::format).toArray(),
					entries.stream().map(Entry::json).toArray(String[]::new),
					entries.stream().map(Entry::reference).toArray(String[]::new))
			.isEmpty();
	}

	@Override
	String ofOwner() {
		return """
				FROM toolcall_conversation WHERE left(owner_name, 255) = left(?, 255) AND owner_name = ?
				AND CAST('toolcall_conversation_owner_ix' AS regclass) IS NOT NULL""";
	}

}
