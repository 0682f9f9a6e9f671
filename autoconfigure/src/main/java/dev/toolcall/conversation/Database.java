package dev.toolcall.conversation;

import java.sql.Connection;
import java.sql.SQLException;
import java.sql.SQLTimeoutException;
import java.time.Duration;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;

import javax.sql.DataSource;

import dev.toolcall.Internal;
import dev.toolcall.conversation.ConversationException.Reason;
import org.jspecify.annotations.Nullable;

import org.springframework.jdbc.core.ConnectionCallback;
import org.springframework.jdbc.core.RowMapper;
import org.springframework.jdbc.datasource.TransactionAwareDataSourceProxy;
import org.springframework.util.Assert;

/**
 * Does each piece of work on a connection of its own, and commits it at once. It stays
 * clear of {@code JdbcTemplate}, which would join the application's transaction: a stored
 * start that is rolled back later would let a tool run twice.
 */
@Internal
public final class Database {

	/**
	 * Work that lost a race, and so changed nothing. Stricter isolation has more of it.
	 */
	private static final Set<String> LOST_RACE = Set.of("40001", "40P01", "23505", "90131", "HYT00");

	/** The classes of SQL state that blame a statement or its data, not the moment. */
	private static final List<String> LASTING = List.of("0A", "22", "23", "42", "54");

	/** What the drivers report for a statement that they cancelled. */
	private static final Set<String> TIMED_OUT = Set.of("57014", "70100", "HYT00");

	private static final int MOST_ATTEMPTS = 20;

	/** The time that a server gets to answer a cancellation. */
	private static final int CANCEL_SECONDS = 2;

	private static final Duration LONGEST_TIMEOUT = Duration.ofDays(1);

	private final DataSource dataSource;

	private final Dialect dialect;

	private final SchemaScript script;

	private final int timeoutSeconds;

	private Database(DataSource dataSource, Dialect dialect, SchemaScript script, int timeoutSeconds) {
		this.dataSource = dataSource;
		this.dialect = dialect;
		this.script = script;
		this.timeoutSeconds = timeoutSeconds;
	}

	/** Connect once, to learn which database it is. */
	static Database of(DataSource dataSource, Duration timeout) {
		Dialect dialect = Dialect
			.of(borrow(dataSource, (connection) -> connection.getMetaData().getDatabaseProductName()));
		return new Database(dataSource, dialect, SchemaScript.CONVERSATIONS, seconds(timeout));
	}

	/** Do some work of start-up, with auto-commit and no time limit. */
	public static <T> T borrow(DataSource dataSource, ConnectionCallback<T> work) {
		try (Connection connection = connect(dataSource); Undo ignored = autoCommit(connection)) {
			return work.doInConnection(connection);
		}
		catch (SQLException ex) {
			throw ConversationException.from(ex);
		}
	}

	/** Return this database for work that fails until a further script has been run. */
	public Database needing(SchemaScript script) {
		return new Database(this.dataSource, this.dialect, script, this.timeoutSeconds);
	}

	/** Return this database for work that nobody waits for, and which may take longer. */
	public Database allowing(Duration timeout) {
		return new Database(this.dataSource, this.dialect, this.script,
				Math.max(this.timeoutSeconds, seconds(timeout)));
	}

	public Dialect dialect() {
		return this.dialect;
	}

	public <T> List<T> query(String sql, RowMapper<T> mapper, @Nullable Object... arguments) {
		return execute((statements) -> statements.query(sql, mapper, arguments));
	}

	public int update(String sql, @Nullable Object... arguments) {
		return execute((statements) -> statements.update(sql, arguments));
	}

	public <T> T execute(Statements.Work<T> work) {
		long deadline = System.nanoTime() + TimeUnit.SECONDS.toNanos(this.timeoutSeconds);
		for (int attempt = 1;; attempt++) {
			try (Connection connection = connect(this.dataSource);
					Undo network = Undo.networkTimeout(connection, (this.timeoutSeconds + CANCEL_SECONDS) * 1000);
					Undo commits = autoCommit(connection)) {
				return work.with(new Statements(connection, this.dialect, this.timeoutSeconds));
			}
			catch (SQLException ex) {
				if (!LOST_RACE.contains(String.valueOf(ex.getSQLState())) || attempt == MOST_ATTEMPTS
						|| System.nanoTime() - deadline > 0) {
					throw explain(ex);
				}
				LockSupport.parkNanos(ThreadLocalRandom.current().nextLong(TimeUnit.MILLISECONDS.toNanos(attempt)));
			}
		}
	}

	private static Connection connect(DataSource dataSource) {
		try {
			return ((dataSource instanceof TransactionAwareDataSourceProxy proxy)
					? Objects.requireNonNull(proxy.getTargetDataSource()) : dataSource)
				.getConnection();
		}
		catch (SQLException ex) {
			// A pool that cannot reach its server passes on the driver's state. That must
			// not be read as a statement's: MySQL's for a user at their limit is 42000.
			if (ex.getSQLState() != null) {
				throw ConversationException.from(ex);
			}
			throw new ConversationException(Reason.STORAGE, "The conversation store got no connection from the pool ("
					+ ex.getMessage() + "). " + ConversationException.HELD_CONNECTIONS, ex);
		}
	}

	/**
	 * A pool without auto-commit may have left its own set-up of a connection, such as
	 * the schema, uncommitted. This commits it, where even a look at the metadata would
	 * have the pool roll it back.
	 */
	private static Undo autoCommit(Connection connection) throws SQLException {
		return Undo.autoCommit(connection, true);
	}

	private ConversationException explain(SQLException failure) {
		String state = String.valueOf(failure.getSQLState());
		if (this.dialect.isMissing(failure)) {
			return ConversationException.lasting(this.script.missing(this.dialect), failure);
		}
		if (LASTING.stream().anyMatch(state::startsWith)) {
			return ConversationException.lasting("The conversation store failed: " + failure, failure);
		}
		if (TIMED_OUT.contains(state) || failure instanceof SQLTimeoutException) {
			return new ConversationException(Reason.STORAGE,
					"A statement of the conversation store did not end within " + this.timeoutSeconds
							+ " s. Look for a lock on its tables, or raise toolcall.conversations.statement-timeout.",
					failure);
		}
		return ConversationException.from(failure);
	}

	/** JDBC counts in whole seconds. */
	private static int seconds(Duration timeout) {
		Assert.isTrue(!timeout.isNegative() && !timeout.isZero(), "The statement timeout must be positive");
		return (int) ((timeout.compareTo(LONGEST_TIMEOUT) < 0) ? timeout : LONGEST_TIMEOUT).minusNanos(1).toSeconds()
				+ 1;
	}

}
