package dev.toolcall.conversation;

import java.sql.ResultSet;
import java.sql.SQLException;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;

import javax.sql.DataSource;

import dev.toolcall.Internal;
import org.jspecify.annotations.Nullable;

import org.springframework.dao.support.DataAccessUtils;
import org.springframework.util.Assert;

/**
 * Keeps conversations in PostgreSQL, MySQL, MariaDB or H2, for any number of nodes. Each
 * method borrows a connection, commits and gives it back, outside any transaction of the
 * application's. Leases are timed by the database's clock.
 */
public final class JdbcConversationStore implements ConversationStore {

	private static final String FIND = "SELECT owner_name, entry_count, state FROM toolcall_conversation WHERE id = ?";

	private static final String HELD = " WHERE id = ? AND lease_token = ?";

	private static final String DELETE = "DELETE FROM toolcall_conversation" + HELD;

	private static final String LOCATE = "SELECT conversation_id FROM toolcall_entry WHERE pending_id = ?";

	/**
	 * The time is the one that every release writes. It changes with each write, so it is
	 * in no index, and an owner's conversations are sorted as they are listed.
	 */
	private static final String LIST = """
			SELECT id, used_at, entry_count FROM (
			SELECT id, LEAST(%s, %s, ?) AS used_at, entry_count %s AND entry_count > 0 AND POSITION(? IN id) %s 1) owned
			WHERE used_at < ? OR (used_at = ? AND id < ?) ORDER BY used_at DESC, id DESC%s""";

	private static final int PURGED_AT_ONCE = 500;

	private static final Duration PURGE_TIMEOUT = Duration.ofMinutes(5);

	private static final Duration LONGEST_RETENTION = Duration.ofDays(365_000);

	private final Database database;

	private final Dialect dialect;

	private final String renew;

	private final String release;

	/**
	 * Create a store whose statements may take ten seconds each. This connects once, to
	 * learn which database it is.
	 * @param dataSource the database, which needs the tables of
	 * {@link #schemaLocations()}
	 * @throws IllegalArgumentException if it is none of the four
	 */
	public JdbcConversationStore(DataSource dataSource) {
		this(dataSource, Duration.ofSeconds(10));
	}

	/**
	 * Create a store. This connects once, to learn which database it is.
	 * @param dataSource the database, which needs the tables of
	 * {@link #schemaLocations()}
	 * @param statementTimeout how long a statement may take, rounded up to seconds
	 * @throws IllegalArgumentException if it is none of the four
	 */
	public JdbcConversationStore(DataSource dataSource, Duration statementTimeout) {
		this.database = Database.of(dataSource, statementTimeout);
		this.dialect = this.database.dialect();
		this.renew = "UPDATE toolcall_conversation SET held_until = " + this.dialect.fromNow() + HELD;
		this.release = "UPDATE toolcall_conversation SET lease_token = NULL, held_until = " + this.dialect.now() + HELD;
	}

	/** Return the location of the first script, which has all that a run needs. */
	public String schemaLocation() {
		return SchemaScript.CONVERSATIONS.location(this.dialect);
	}

	/** Return the locations of all the scripts for this database, in their order. */
	public List<String> schemaLocations() {
		return SchemaScript.locations(this.dialect);
	}

	/** Return the database, for the tables that lie beside these. */
	@Internal
	public Database database() {
		return this.database;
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
			deleted = this.database.allowing(PURGE_TIMEOUT).execute((statements) -> purge(statements, ago));
			total += deleted;
		}
		while (deleted > 0);
		return total;
	}

	/** The search is apart, since MySQL locks every row that a DELETE looks at. */
	private int purge(Statements statements, long ago) throws SQLException {
		String old = " FROM toolcall_conversation WHERE held_until < " + this.dialect.fromNow();
		List<String> ids = statements.query("SELECT id" + old + this.dialect.limit(), (row, index) -> id(row), ago,
				PURGED_AT_ONCE);
		if (ids.isEmpty()) {
			return 0;
		}
		// The test is made again under the row's lock, in case a run has just taken it.
		return statements.update(
				"DELETE" + old + " AND id IN (" + String.join(", ", Collections.nCopies(ids.size(), "?")) + ")",
				Stream.concat(Stream.of(ago), ids.stream()).toArray());
	}

	@Override
	public @Nullable Head find(String id) {
		return DataAccessUtils.singleResult(this.database.query(FIND, (row, index) -> head(row), id));
	}

	@Override
	public @Nullable Head acquire(Lease lease, @Nullable String owner) {
		String name = (owner != null) ? AsciiJson.escape(owner) : null;
		List<Head> heads = this.database
			.execute((statements) -> this.dialect.acquire(statements, lease, name, (row, index) -> head(row)));
		return DataAccessUtils.singleResult(heads);
	}

	@Override
	public boolean renew(Lease lease) {
		return this.database.update(this.renew, lease.duration().toMillis(), lease.conversationId(), lease.token()) > 0;
	}

	@Override
	public boolean append(Lease lease, int position, List<Entry> entries, @Nullable String state) {
		return this.database.execute((statements) -> this.dialect.append(statements, lease, position, entries, state));
	}

	@Override
	public void release(Lease lease) {
		this.database.update(this.release, lease.conversationId(), lease.token());
	}

	@Override
	public boolean delete(Lease lease) {
		return this.database.update(DELETE, lease.conversationId(), lease.token()) > 0;
	}

	@Override
	public List<Entry> read(String id, int from, int to) {
		return this.database.execute((statements) -> this.dialect.read(statements, id, from, to));
	}

	@Override
	public @Nullable String locate(String reference) {
		return DataAccessUtils.singleResult(this.database.query(LOCATE, (row, index) -> id(row), reference));
	}

	@Override
	public Listing<Owned> list(ListQuery query) {
		ListCursor cursor = ListCursor.parse(query.cursor());
		String owner = AsciiJson.escape(query.owner());
		String sql = LIST.formatted(this.dialect.micros("held_until"), this.dialect.micros(this.dialect.now()),
				this.dialect.ofOwner(), query.prefixed() ? "=" : "<>", this.dialect.limit());
		List<Owned> items = this.database.needing(SchemaScript.LISTING)
			.query(sql, (row, index) -> new Owned(id(row), ListCursor.instant(row.getLong(2)), row.getInt(3)),
					cursor.latest(), owner, owner, query.prefix(), cursor.time(), cursor.time(), cursor.id(),
					query.limit() + 1L);
		return cursor.page(items, query.limit());
	}

	private String id(ResultSet row) throws SQLException {
		return Objects.requireNonNull(this.dialect.exactText(row, 1));
	}

	private Head head(ResultSet row) throws SQLException {
		String owner = this.dialect.exactText(row, 1);
		return new Head((owner != null) ? AsciiJson.unescape(owner) : null, row.getInt(2), row.getString(3));
	}

}
