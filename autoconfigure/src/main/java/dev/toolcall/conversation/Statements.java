package dev.toolcall.conversation;

import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;

import dev.toolcall.Internal;
import org.jspecify.annotations.Nullable;

import org.springframework.jdbc.core.RowMapper;

/**
 * Runs statements on a borrowed connection, each within a time limit. Each commits at
 * once, except {@link #inTransaction in a transaction}.
 */
@Internal
public final class Statements {

	private final Connection connection;

	private final Dialect dialect;

	private final int timeoutSeconds;

	Statements(Connection connection, Dialect dialect, int timeoutSeconds) {
		this.connection = connection;
		this.dialect = dialect;
		this.timeoutSeconds = timeoutSeconds;
	}

	public <T> List<T> query(String sql, RowMapper<T> mapper, @Nullable Object... arguments) throws SQLException {
		try (PreparedStatement statement = this.connection.prepareStatement(sql);
				Undo ignored = prepare(statement, arguments);
				ResultSet rows = statement.executeQuery()) {
			List<T> values = new ArrayList<>();
			while (rows.next()) {
				values.add(mapper.mapRow(rows, values.size()));
			}
			return values;
		}
	}

	public int update(String sql, @Nullable Object... arguments) throws SQLException {
		try (PreparedStatement statement = this.connection.prepareStatement(sql);
				Undo ignored = prepare(statement, arguments)) {
			return statement.executeUpdate();
		}
	}

	/** Do all of some work, or none. */
	public <T> T inTransaction(Work<T> work) throws SQLException {
		try (Undo ignored = Undo.autoCommit(this.connection, false)) {
			try {
				T result = work.with(this);
				this.connection.commit();
				return result;
			}
			catch (Throwable ex) {
				// So that a rollback's own failure is only suppressed, and hides nothing.
				try (Undo rollback = this.connection::rollback) {
					throw ex;
				}
			}
		}
	}

	private Undo prepare(PreparedStatement statement, @Nullable Object... arguments) throws SQLException {
		for (int i = 0; i < arguments.length; i++) {
			statement.setObject(i + 1, this.dialect.parameter(arguments[i]));
		}
		return Undo.queryTimeout(statement, this.timeoutSeconds);
	}

	/**
	 * Work on one connection, which is done again if it loses a race.
	 *
	 * @param <T> its result
	 */
	@FunctionalInterface
	public interface Work<T> {

		T with(Statements statements) throws SQLException;

	}

}
