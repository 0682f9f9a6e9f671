package dev.toolcall.conversation;

import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;

import javax.sql.DataSource;

import dev.toolcall.conversation.ConversationException.Reason;
import org.jspecify.annotations.Nullable;

import org.springframework.jdbc.core.ConnectionCallback;
import org.springframework.jdbc.core.RowMapper;
import org.springframework.jdbc.datasource.TransactionAwareDataSourceProxy;

/**
 * Does each piece of work on a connection of its own, and commits it at once. It stays
 * clear of {@code JdbcTemplate}, which would join the application's transaction: a stored
 * start that is rolled back later would let a tool run twice.
 */
final class Database {

	/**
	 * Work that lost a race, and so changed nothing. Stricter isolation has more of it.
	 */
	private static final Set<String> LOST_RACE = Set.of("40001", "40P01", "23505", "90131", "HYT00");

	private static final Set<String> NO_TABLE = Set.of("42P01", "42S02", "42S03", "42S04");

	private static final int MOST_ATTEMPTS = 20;

	private final DataSource dataSource;

	private final Dialect dialect;

	Database(DataSource dataSource) {
		this.dataSource = (dataSource instanceof TransactionAwareDataSourceProxy proxy)
				? Objects.requireNonNull(proxy.getTargetDataSource()) : dataSource;
		try (Connection connection = this.dataSource.getConnection()) {
			this.dialect = Dialect.of(connection.getMetaData().getDatabaseProductName());
		}
		catch (SQLException ex) {
			throw ConversationException.from(ex);
		}
	}

	Dialect dialect() {
		return this.dialect;
	}

	<T> List<T> query(String sql, RowMapper<T> mapper, @Nullable Object... arguments) {
		return execute((connection) -> query(connection, sql, mapper, arguments));
	}

	int update(String sql, @Nullable Object... arguments) {
		return execute((connection) -> update(connection, sql, arguments));
	}

	<T> T execute(ConnectionCallback<T> work) {
		for (int attempt = 1;; attempt++) {
			try (Connection connection = this.dataSource.getConnection()) {
				return withAutoCommit(connection, true, work);
			}
			catch (SQLException ex) {
				String state = String.valueOf(ex.getSQLState());
				if (attempt == MOST_ATTEMPTS || !LOST_RACE.contains(state)) {
					throw NO_TABLE.contains(state) ? noTables(ex) : ConversationException.from(ex);
				}
				LockSupport.parkNanos(ThreadLocalRandom.current().nextLong(TimeUnit.MILLISECONDS.toNanos(attempt)));
			}
		}
	}

	static <T> T inTransaction(Connection connection, ConnectionCallback<T> work) throws SQLException {
		return withAutoCommit(connection, false, (same) -> {
			try {
				T result = work.doInConnection(same);
				same.commit();
				return result;
			}
			catch (Throwable ex) {
				same.rollback();
				throw ex;
			}
		});
	}

	static <T> List<T> query(Connection connection, String sql, RowMapper<T> mapper, @Nullable Object... arguments)
			throws SQLException {
		try (PreparedStatement statement = connection.prepareStatement(sql);
				ResultSet rows = bind(statement, arguments).executeQuery()) {
			List<T> values = new ArrayList<>();
			while (rows.next()) {
				values.add(mapper.mapRow(rows, values.size()));
			}
			return values;
		}
	}

	static int update(Connection connection, String sql, @Nullable Object... arguments) throws SQLException {
		try (PreparedStatement statement = connection.prepareStatement(sql)) {
			return bind(statement, arguments).executeUpdate();
		}
	}

	static PreparedStatement bind(PreparedStatement statement, @Nullable Object... arguments) throws SQLException {
		for (int i = 0; i < arguments.length; i++) {
			statement.setObject(i + 1, arguments[i]);
		}
		return statement;
	}

	private static <T> T withAutoCommit(Connection connection, boolean autoCommit, ConnectionCallback<T> work)
			throws SQLException {
		if (connection.getAutoCommit() == autoCommit) {
			return work.doInConnection(connection);
		}
		connection.setAutoCommit(autoCommit);
		try {
			return work.doInConnection(connection);
		}
		finally {
			if (!connection.isClosed()) {
				connection.setAutoCommit(!autoCommit);
			}
		}
	}

	private ConversationException noTables(SQLException cause) {
		return new ConversationException(Reason.STORAGE,
				"The database has no tables for conversations. Set toolcall.conversations.initialize-schema=always, "
						+ "or add classpath:" + this.dialect.script() + " to your migrations.",
				cause);
	}

}
