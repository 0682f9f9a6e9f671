package dev.toolcall.conversation;

import java.sql.Connection;
import java.sql.SQLException;
import java.sql.SQLFeatureNotSupportedException;
import java.sql.Statement;

/**
 * Takes back a change to a borrowed connection, which is the application's and must be
 * left as it was found.
 */
@FunctionalInterface
interface Undo extends AutoCloseable {

	Undo NOTHING = () -> {
	};

	@Override
	void close() throws SQLException;

	static Undo autoCommit(Connection connection, boolean autoCommit) throws SQLException {
		if (connection.getAutoCommit() == autoCommit) {
			return NOTHING;
		}
		connection.setAutoCommit(autoCommit);
		return whileOpen(connection, () -> connection.setAutoCommit(!autoCommit));
	}

	/** Bound the wait for a server that does not answer, not even to a cancellation. */
	static Undo networkTimeout(Connection connection, int millis) throws SQLException {
		try {
			int before = connection.getNetworkTimeout();
			if (before > 0 && before <= millis) {
				return NOTHING;
			}
			connection.setNetworkTimeout(Runnable::run, millis);
			return whileOpen(connection, () -> connection.setNetworkTimeout(Runnable::run, before));
		}
		catch (SQLFeatureNotSupportedException ex) {
			return NOTHING;
		}
	}

	/** H2 keeps a statement's timeout for its whole connection. */
	static Undo queryTimeout(Statement statement, int seconds) throws SQLException {
		int before = statement.getQueryTimeout();
		if (before > 0 && before <= seconds) {
			return NOTHING;
		}
		statement.setQueryTimeout(seconds);
		return () -> statement.setQueryTimeout(before);
	}

	private static Undo whileOpen(Connection connection, Undo undo) {
		return () -> {
			if (!connection.isClosed()) {
				undo.close();
			}
		};
	}

}
