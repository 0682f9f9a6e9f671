package dev.toolcall.conversation;

import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.List;

import dev.toolcall.Internal;
import dev.toolcall.conversation.ConversationStore.Entry;
import dev.toolcall.conversation.ConversationStore.Lease;
import org.jspecify.annotations.Nullable;

import org.springframework.jdbc.core.RowMapper;

/**
 * What each database spells in its own way. The public methods are the pieces that any of
 * our tables needs; the others are the statements of the conversation store.
 */
@Internal
public abstract sealed class Dialect permits H2Dialect, MySqlDialect, PostgresDialect {

	private static final String READ = """
			SELECT format_version, content, pending_id FROM toolcall_entry
			WHERE conversation_id = ? AND entry_index >= ? AND entry_index < ?
			ORDER BY conversation_id, entry_index""";

	Dialect() {
	}

	static Dialect of(String product) {
		return switch (product) {
			case "PostgreSQL" -> new PostgresDialect();
			case "H2" -> new H2Dialect();
			case "MySQL", "MariaDB" -> new MySqlDialect();
			default -> throw new IllegalArgumentException("Conversations can be stored in MySQL, MariaDB, H2 or "
					+ "PostgreSQL, and the DataSource is " + product + ". Set toolcall.conversations.store=memory, "
					+ "or declare a ConversationStore bean for this database.");
		};
	}

	/** Return the name that its scripts have. */
	public abstract String name();

	/** Return the present time, by the one clock that all nodes share. */
	public String now() {
		return "CURRENT_TIMESTAMP";
	}

	/** Return the time that lies one parameter's milliseconds from {@link #now()}. */
	public String fromNow() {
		return "CURRENT_TIMESTAMP + CAST(? AS BIGINT) * INTERVAL '0.001' SECOND";
	}

	/** Return a time as microseconds since 1970, which no time zone can shift. */
	public String micros(String time) {
		return "CAST(EXTRACT(EPOCH FROM " + time + ") * 1000000 AS BIGINT)";
	}

	/** Return the end of a query that gives at most one parameter's number of rows. */
	public String limit() {
		return " FETCH FIRST ? ROWS ONLY";
	}

	/** Read a column that is compared exactly, such as an id or a name. */
	public @Nullable String exactText(ResultSet row, int column) throws SQLException {
		return row.getString(column);
	}

	/** Return a value as the driver is to be given it. */
	@Nullable Object parameter(@Nullable Object value) {
		return value;
	}

	/** Return whether a statement named a table or an index that is not there. */
	abstract boolean isMissing(SQLException failure);

	/** Take a lease, and give the owner, size and state in one row, or give no row. */
	abstract <T> List<T> acquire(Statements statements, Lease lease, @Nullable String owner, RowMapper<T> head)
			throws SQLException;

	abstract boolean append(Statements statements, Lease lease, int position, List<Entry> entries,
			@Nullable String state) throws SQLException;

	List<Entry> read(Statements statements, String id, int from, int to) throws SQLException {
		return statements.query(READ, (row, index) -> new Entry(row.getInt(1), row.getString(2), row.getString(3)), id,
				from, to);
	}

	/**
	 * Return the FROM and WHERE of an owner's conversations, who is both its parameters.
	 * It fails without the index of owners, and does not read everyone's instead.
	 */
	abstract String ofOwner();

	/** Return the update of a head that goes with an append, and fences it. */
	final String grow() {
		return "UPDATE toolcall_conversation SET held_until = " + fromNow()
				+ ", entry_count = entry_count + ?, state = COALESCE(?, state)"
				+ " WHERE id = ? AND lease_token = ? AND entry_count = ?";
	}

	final boolean grow(Statements statements, Lease lease, int position, int count, @Nullable String state)
			throws SQLException {
		return statements.update(grow(), lease.duration().toMillis(), count, state, lease.conversationId(),
				lease.token(), position) > 0;
	}

}
