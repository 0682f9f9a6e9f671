package dev.toolcall.conversation;

import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.SQLException;
import java.util.List;
import java.util.Locale;

import dev.toolcall.conversation.ConversationStore.Entry;
import dev.toolcall.conversation.ConversationStore.Lease;
import org.jspecify.annotations.Nullable;

/**
 * The two writes that each database spells in its own way.
 */
enum Dialect {

	/**
	 * Each write is one statement, so a node that freezes leaves no row locked against
	 * the node that takes over.
	 */
	POSTGRESQL("""
			INSERT INTO toolcall_conversation AS c (id, owner_name, lease_token, held_until, entry_count)
			VALUES (?, ?, ?, %s, 0)
			ON CONFLICT (id) DO UPDATE SET lease_token = excluded.lease_token, held_until = excluded.held_until
			WHERE c.owner_name IS NOT DISTINCT FROM excluded.owner_name
			AND (c.lease_token IS NULL OR c.held_until <= CURRENT_TIMESTAMP)
			RETURNING owner_name, entry_count, state""") {

		private static final String APPEND = "WITH held AS (" + GROW + """
				 RETURNING id), added AS (
				INSERT INTO toolcall_entry (conversation_id, entry_index, format_version, content, pending_id)
				SELECT held.id, ? + e.n - 1, e.format_version, e.content, e.pending_id FROM held,
				unnest(CAST(? AS INTEGER[]), CAST(? AS TEXT[]), CAST(? AS TEXT[]))
				WITH ORDINALITY AS e (format_version, content, pending_id, n))
				SELECT id FROM held""";

		@Override
		boolean append(Connection connection, Lease lease, int position, List<Entry> entries, @Nullable String state)
				throws SQLException {
			return !Database
				.query(connection, APPEND, (row, index) -> true, lease.duration().toMillis(), entries.size(), state,
						lease.conversationId(), lease.token(), position, position,
						entries.stream().mapToInt(Entry::format).toArray(),
						entries.stream().map(Entry::json).toArray(String[]::new),
						entries.stream().map(Entry::reference).toArray(String[]::new))
				.isEmpty();
		}

	},

	H2("""
			SELECT owner_name, entry_count, state FROM FINAL TABLE (
			MERGE INTO toolcall_conversation c
			USING (VALUES (CAST(? AS VARCHAR_CASESENSITIVE), CAST(? AS VARCHAR_CASESENSITIVE), CAST(? AS VARCHAR), %s))
			AS asked (id, owner_name, lease_token, held_until) ON c.id = asked.id
			WHEN MATCHED AND c.owner_name IS NOT DISTINCT FROM asked.owner_name
			AND (c.lease_token IS NULL OR c.held_until <= CURRENT_TIMESTAMP)
			THEN UPDATE SET lease_token = asked.lease_token, held_until = asked.held_until
			WHEN NOT MATCHED THEN INSERT (id, owner_name, lease_token, held_until, entry_count)
			VALUES (asked.id, asked.owner_name, asked.lease_token, asked.held_until, 0))""") {

		private static final String INSERT = """
				INSERT INTO toolcall_entry (conversation_id, entry_index, format_version, content, pending_id)
				VALUES (?, ?, ?, ?, ?)""";

		@Override
		boolean append(Connection connection, Lease lease, int position, List<Entry> entries, @Nullable String state)
				throws SQLException {
			return Database.inTransaction(connection, (same) -> {
				if (Database.update(same, GROW, lease.duration().toMillis(), entries.size(), state,
						lease.conversationId(), lease.token(), position) == 0) {
					return false;
				}
				try (PreparedStatement insert = same.prepareStatement(INSERT)) {
					int index = position;
					for (Entry entry : entries) {
						Database.bind(insert, lease.conversationId(), index++, entry.format(), entry.json(),
								entry.reference());
						insert.addBatch();
					}
					insert.executeBatch();
				}
				return true;
			});
		}

	};

	/** So many milliseconds from now, by the one clock that all nodes share. */
	static final String FROM_NOW = "CURRENT_TIMESTAMP + CAST(? AS BIGINT) * INTERVAL '0.001' SECOND";

	private static final String GROW = "UPDATE toolcall_conversation SET held_until = " + FROM_NOW
			+ ", entry_count = entry_count + ?, state = COALESCE(?, state)"
			+ " WHERE id = ? AND lease_token = ? AND entry_count = ?";

	private final String acquire;

	Dialect(String acquire) {
		this.acquire = acquire.formatted(FROM_NOW);
	}

	static Dialect of(String product) {
		return switch (product) {
			case "PostgreSQL" -> POSTGRESQL;
			case "H2" -> H2;
			default -> throw new IllegalArgumentException("Conversations can be stored in H2 or PostgreSQL, and the "
					+ "DataSource is " + product + ". Set toolcall.conversations.store=memory, "
					+ "or declare a ConversationStore bean for this database.");
		};
	}

	/** Return the query that takes an id, an owner, a token and a time to a head. */
	String acquire() {
		return this.acquire;
	}

	/** Return where on the class path the script for the tables is. */
	String script() {
		return "dev/toolcall/conversation/schema-" + name().toLowerCase(Locale.ROOT) + ".sql";
	}

	abstract boolean append(Connection connection, Lease lease, int position, List<Entry> entries,
			@Nullable String state) throws SQLException;

}
