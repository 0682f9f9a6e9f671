package dev.toolcall.conversation;

import java.sql.SQLException;
import java.util.List;
import java.util.Set;

import dev.toolcall.conversation.ConversationStore.Entry;
import dev.toolcall.conversation.ConversationStore.Lease;
import org.jspecify.annotations.Nullable;

import org.springframework.jdbc.core.RowMapper;

/**
 * H2, in any of its compatibility modes.
 */
final class H2Dialect extends Dialect {

	private static final Set<String> MISSING = Set.of("42S02", "42S03", "42S04", "42S12");

	private static final String INSERT = """
			INSERT INTO toolcall_entry (conversation_id, entry_index, format_version, content, pending_id)
			VALUES (?, ?, ?, ?, ?)""";

	private final String acquire = """
			SELECT owner_name, entry_count, state FROM FINAL TABLE (
			MERGE INTO toolcall_conversation c
			USING (VALUES (CAST(? AS VARCHAR_CASESENSITIVE), CAST(? AS VARCHAR_CASESENSITIVE), CAST(? AS VARCHAR), %s))
			AS asked (id, owner_name, lease_token, held_until) ON c.id = asked.id
			WHEN MATCHED AND c.owner_name IS NOT DISTINCT FROM asked.owner_name
			AND (c.lease_token IS NULL OR c.held_until <= CURRENT_TIMESTAMP)
			THEN UPDATE SET lease_token = asked.lease_token, held_until = asked.held_until
			WHEN NOT MATCHED THEN INSERT (id, owner_name, lease_token, held_until, entry_count)
			VALUES (asked.id, asked.owner_name, asked.lease_token, asked.held_until, 0))""".formatted(fromNow());

	@Override
	public String name() {
		return "h2";
	}

	@Override
	boolean isMissing(SQLException failure) {
		return MISSING.contains(String.valueOf(failure.getSQLState()));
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
		return statements.inTransaction((same) -> {
			if (!grow(same, lease, position, entries.size(), state)) {
				return false;
			}
			int index = position;
			for (Entry entry : entries) {
				same.update(INSERT, lease.conversationId(), index++, entry.format(), entry.json(), entry.reference());
			}
			return true;
		});
	}

	@Override
	String ofOwner() {
		return "FROM toolcall_conversation USE INDEX (toolcall_conversation_owner_ix) WHERE owner_name IN (?, ?)";
	}

}
