package dev.toolcall.conversation;

import java.sql.ResultSet;
import java.sql.SQLException;
import java.time.Duration;
import java.util.List;

import javax.sql.DataSource;

import org.jspecify.annotations.Nullable;

import org.springframework.dao.support.DataAccessUtils;
import org.springframework.util.Assert;

/**
 * Keeps conversations in H2 or PostgreSQL, for any number of nodes. Each method borrows a
 * connection, commits and gives it back, outside any transaction of the application's.
 * Leases are timed by the database's clock.
 */
public final class JdbcConversationStore implements ConversationStore {

	private static final String FIND = "SELECT owner_name, entry_count, state FROM toolcall_conversation WHERE id = ?";

	private static final String HELD = " WHERE id = ? AND lease_token = ?";

	private static final String RENEW = "UPDATE toolcall_conversation SET held_until = " + Dialect.FROM_NOW + HELD;

	private static final String RELEASE = "UPDATE toolcall_conversation"
			+ " SET lease_token = NULL, held_until = CURRENT_TIMESTAMP" + HELD;

	private static final String DELETE = "DELETE FROM toolcall_conversation" + HELD;

	private static final String READ = """
			SELECT format_version, content, pending_id FROM toolcall_entry
			WHERE conversation_id = ? AND entry_index >= ? AND entry_index < ?
			ORDER BY conversation_id, entry_index""";

	private static final String LOCATE = "SELECT conversation_id FROM toolcall_entry WHERE pending_id = ?";

	// The outer test is made again under the row's lock, in case a run has just taken it.
	private static final String PURGE = "DELETE FROM toolcall_conversation WHERE held_until < " + Dialect.FROM_NOW
			+ " AND id IN (SELECT id FROM toolcall_conversation WHERE held_until < " + Dialect.FROM_NOW
			+ " FETCH FIRST 500 ROWS ONLY)";

	private static final Duration LONGEST_RETENTION = Duration.ofDays(365_000);

	private final Database database;

	/**
	 * Create a store. This connects once, to learn which database it is.
	 * @param dataSource the database, which needs the tables of {@link #schemaLocation()}
	 * @throws IllegalArgumentException if it is neither H2 nor PostgreSQL
	 */
	public JdbcConversationStore(DataSource dataSource) {
		this.database = new Database(dataSource);
	}

	/** Return the location of the script that creates the tables in this database. */
	public String schemaLocation() {
		return "classpath:" + this.database.dialect().script();
	}

	/**
	 * Delete the conversations that no run has held for some time.
	 * @param idle that time
	 * @return how many were deleted
	 */
	public long purge(Duration idle) {
		Assert.isTrue(!idle.isNegative(), "The idle time must not be negative");
		// A database has no date for "for ever ago".
		long ago = -((idle.compareTo(LONGEST_RETENTION) < 0) ? idle : LONGEST_RETENTION).toMillis();
		long total = 0;
		int deleted;
		do {
			deleted = this.database.update(PURGE, ago, ago);
			total += deleted;
		}
		while (deleted > 0);
		return total;
	}

	@Override
	public @Nullable Head find(String id) {
		return DataAccessUtils.singleResult(this.database.query(FIND, (row, index) -> head(row), id));
	}

	@Override
	public @Nullable Head acquire(Lease lease, @Nullable String owner) {
		return DataAccessUtils.singleResult(this.database.query(this.database.dialect().acquire(),
				(row, index) -> head(row), lease.conversationId(), (owner != null) ? AsciiJson.escape(owner) : null,
				lease.token(), lease.duration().toMillis()));
	}

	@Override
	public boolean renew(Lease lease) {
		return this.database.update(RENEW, lease.duration().toMillis(), lease.conversationId(), lease.token()) > 0;
	}

	@Override
	public boolean append(Lease lease, int position, List<Entry> entries, @Nullable String state) {
		return this.database
			.execute((connection) -> this.database.dialect().append(connection, lease, position, entries, state));
	}

	@Override
	public void release(Lease lease) {
		this.database.update(RELEASE, lease.conversationId(), lease.token());
	}

	@Override
	public boolean delete(Lease lease) {
		return this.database.update(DELETE, lease.conversationId(), lease.token()) > 0;
	}

	@Override
	public List<Entry> read(String id, int from, int to) {
		return this.database.query(READ, (row, index) -> new Entry(row.getInt(1), row.getString(2), row.getString(3)),
				id, from, to);
	}

	@Override
	public @Nullable String locate(String reference) {
		return DataAccessUtils.singleResult(this.database.query(LOCATE, (row, index) -> row.getString(1), reference));
	}

	private static Head head(ResultSet row) throws SQLException {
		String owner = row.getString(1);
		return new Head((owner != null) ? AsciiJson.unescape(owner) : null, row.getInt(2), row.getString(3));
	}

}
