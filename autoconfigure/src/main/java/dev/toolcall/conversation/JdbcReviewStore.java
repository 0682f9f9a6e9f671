package dev.toolcall.conversation;

import java.sql.ResultSet;
import java.sql.SQLException;
import java.time.Duration;
import java.util.List;
import java.util.Objects;

import org.jspecify.annotations.Nullable;

import org.springframework.dao.support.DataAccessUtils;

/**
 * Keeps reviews in a table beside the conversations'.
 */
final class JdbcReviewStore implements ReviewStore {

	private static final String COLUMNS = "id, row_version, waiting_key, queue_place, due_at, ended_at, content";

	private static final String SELECT = "SELECT " + COLUMNS + " FROM toolcall_review WHERE ";

	private static final String INSERT = "INSERT INTO toolcall_review (" + COLUMNS + ") VALUES (?, ?, ?, ?, ?, ?, ?)";

	private static final String REPLACE = """
			UPDATE toolcall_review
			SET row_version = ?, waiting_key = ?, queue_place = ?, due_at = ?, ended_at = ?, content = ?
			WHERE id = ? AND row_version = ?""";

	private static final String QUEUED = SELECT
			+ "queue_place >= ? AND (queue_place > ? OR id > ?) ORDER BY queue_place, id";

	private static final String DUPLICATE = "23";

	private static final Duration PURGE_TIMEOUT = Duration.ofMinutes(5);

	private final Database database;

	JdbcReviewStore(Database database) {
		this.database = database.needing(SchemaScript.REVIEWS);
	}

	@Override
	public Row add(Row row) {
		return this.database.execute((statements) -> {
			Row same = same(statements, row);
			try {
				if (same == null) {
					statements.update(INSERT, row.id(), row.version(), row.key(), row.place(), row.dueAt(),
							row.endedAt(), row.json());
				}
			}
			catch (SQLException ex) {
				same = String.valueOf(ex.getSQLState()).startsWith(DUPLICATE) ? same(statements, row) : null;
				if (same == null) {
					throw ex;
				}
			}
			return (same != null) ? same : row;
		});
	}

	@Override
	public @Nullable Row find(String id) {
		return DataAccessUtils.singleResult(this.database.query(SELECT + "id = ?", this::row, id));
	}

	@Override
	public boolean replace(Row row) {
		return this.database.update(REPLACE, row.version(), row.key(), row.place(), row.dueAt(), row.endedAt(),
				row.json(), row.id(), row.version() - 1) > 0;
	}

	@Override
	public List<Row> queued(long afterPlace, String afterId, int limit) {
		return this.database.query(QUEUED + this.database.dialect().limit(), this::row, afterPlace, afterPlace, afterId,
				limit);
	}

	@Override
	public List<Row> due(long time, int limit) {
		return this.database.query(SELECT + "due_at BETWEEN 0 AND ?" + this.database.dialect().limit(), this::row, time,
				limit);
	}

	@Override
	public void purge(long time) {
		this.database.allowing(PURGE_TIMEOUT).update("DELETE FROM toolcall_review WHERE ended_at < ?", time);
	}

	private @Nullable Row same(Statements statements, Row row) throws SQLException {
		List<Row> found = statements.query(SELECT + "id = ?", this::row, row.id());
		return DataAccessUtils
			.singleResult(found.isEmpty() ? statements.query(SELECT + "waiting_key = ?", this::row, row.key()) : found);
	}

	private Row row(ResultSet row, int index) throws SQLException {
		Dialect dialect = this.database.dialect();
		return new Row(Objects.requireNonNull(dialect.exactText(row, 1)), row.getInt(2), dialect.exactText(row, 3),
				row.getObject(4, Long.class), row.getObject(5, Long.class), row.getObject(6, Long.class),
				row.getString(7));
	}

}
