package dev.toolcall.conversation;

import java.nio.charset.StandardCharsets;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.SQLNonTransientException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.stream.Collectors;

import dev.toolcall.conversation.ConversationStore.Entry;
import dev.toolcall.conversation.ConversationStore.Lease;
import org.jspecify.annotations.Nullable;

import org.springframework.jdbc.core.RowMapper;

/**
 * MySQL and MariaDB, in the SQL that they share. Ids and names are stored as bytes, since
 * they have no collation in common that heeds trailing spaces. Times are in UTC, whatever
 * a session's zone. No statement or row may pass {@code max_allowed_packet}, so a long
 * entry is stored in parts.
 */
final class MySqlDialect extends Dialect {

	/** Escaping can double it, and it then still fits a packet of 1 MB. */
	private static final int PART_LENGTH = 256 * 1024;

	/** More than a row takes in a statement besides its content. */
	private static final int ROW_OVERHEAD = 2048;

	private static final int NO_SUCH_TABLE = 1146;

	private static final int NO_SUCH_INDEX = 1176;

	private static final String FREE = "owner_name <=> ? AND (lease_token IS NULL OR held_until <= UTC_TIMESTAMP(6))";

	private static final String ACQUIRED = """
			SELECT owner_name, entry_count, state FROM toolcall_conversation
			WHERE id = ? AND lease_token = ? AND owner_name <=> ?""";

	private static final String INSERT = """
			INSERT INTO toolcall_entry (conversation_id, entry_index, part_index, format_version, content, pending_id)
			VALUES\s""";

	private static final String READ = """
			SELECT entry_index, part_index, format_version, content, pending_id FROM toolcall_entry
			WHERE conversation_id = ? AND entry_index >= ? AND entry_index < ?
			ORDER BY conversation_id, entry_index, part_index""";

	// The second assignment sees the new token, or in some SQL modes the old one.
	private final String acquire = """
			INSERT INTO toolcall_conversation (id, owner_name, lease_token, held_until, entry_count)
			VALUES (?, ?, ?, %1$s, 0)
			ON DUPLICATE KEY UPDATE lease_token = IF(%2$s, ?, lease_token),
			held_until = IF(lease_token = ? OR %2$s, %1$s, held_until)""".formatted(fromNow(), FREE);

	@Override
	public String name() {
		return "mysql";
	}

	@Override
	public String now() {
		return "UTC_TIMESTAMP(6)";
	}

	@Override
	public String fromNow() {
		return "UTC_TIMESTAMP(6) + INTERVAL (? * 1000) MICROSECOND";
	}

	@Override
	public String micros(String time) {
		return "TIMESTAMPDIFF(MICROSECOND, '1970-01-01 00:00:00', " + time + ")";
	}

	@Override
	public String limit() {
		return " LIMIT ?";
	}

	@Override
	public @Nullable String exactText(ResultSet row, int column) throws SQLException {
		byte[] bytes = row.getBytes(column);
		return (bytes != null) ? new String(bytes, StandardCharsets.UTF_8) : null;
	}

	/** A connection whose character set lacks a letter would send a question mark. */
	@Override
	@Nullable Object parameter(@Nullable Object value) {
		return (value instanceof String text && text.chars().anyMatch((c) -> c > Byte.MAX_VALUE))
				? text.getBytes(StandardCharsets.UTF_8) : value;
	}

	@Override
	boolean isMissing(SQLException failure) {
		return failure.getErrorCode() == NO_SUCH_TABLE || failure.getErrorCode() == NO_SUCH_INDEX;
	}

	@Override
	<T> List<T> acquire(Statements statements, Lease lease, @Nullable String owner, RowMapper<T> head)
			throws SQLException {
		String token = lease.token();
		long millis = lease.duration().toMillis();
		statements.update(this.acquire, lease.conversationId(), owner, token, millis, owner, token, token, owner,
				millis);
		return statements.query(ACQUIRED, head, lease.conversationId(), token, owner);
	}

	@Override
	boolean append(Statements statements, Lease lease, int position, List<Entry> entries, @Nullable String state)
			throws SQLException {
		if (state != null && state.length() > PART_LENGTH) {
			checkFits(statements, state);
		}
		return statements.inTransaction((same) -> {
			boolean held = grow(same, lease, position, entries.size(), state);
			if (held) {
				insert(same, lease.conversationId(), position, entries);
			}
			return held;
		});
	}

	@Override
	List<Entry> read(Statements statements, String id, int from, int to) throws SQLException {
		List<Part> parts = statements.query(READ, (row, index) -> new Part(row.getInt(1), row.getInt(2), row.getInt(3),
				row.getString(4), exactText(row, 5)), id, from, to);
		List<Entry> entries = new ArrayList<>();
		int start = 0;
		for (int end = 1; end <= parts.size(); end++) {
			if (end == parts.size() || parts.get(end).index() == 0) {
				String json = parts.subList(start, end).stream().map(Part::content).collect(Collectors.joining());
				entries.add(new Entry(parts.get(start).format(), json, parts.get(start).reference()));
				start = end;
			}
		}
		return entries;
	}

	@Override
	String ofOwner() {
		return "FROM toolcall_conversation FORCE INDEX (toolcall_conversation_owner_ix) WHERE owner_name IN (?, ?)";
	}

	private static void insert(Statements statements, String id, int position, List<Entry> entries)
			throws SQLException {
		List<Part> parts = new ArrayList<>();
		int length = 0;
		for (int i = 0; i < entries.size(); i++) {
			Entry entry = entries.get(i);
			String json = entry.json();
			for (int start = 0; start == 0 || start < json.length(); start += PART_LENGTH) {
				String content = json.substring(start, Math.min(json.length(), start + PART_LENGTH));
				if (length + content.length() > PART_LENGTH) {
					send(statements, id, parts);
					length = 0;
				}
				parts.add(new Part(position + i, start / PART_LENGTH, entry.format(), content,
						(start == 0) ? entry.reference() : null));
				length += content.length() + ROW_OVERHEAD;
			}
		}
		send(statements, id, parts);
	}

	/** Not as a batch, which a driver may rewrite into one packet of any size. */
	private static void send(Statements statements, String id, List<Part> parts) throws SQLException {
		if (parts.isEmpty()) {
			return;
		}
		List<@Nullable Object> values = new ArrayList<>();
		for (Part part : parts) {
			Collections.addAll(values, id, part.position(), part.index(), part.format(), part.content());
			values.add(part.reference());
		}
		statements.update(INSERT + String.join(", ", Collections.nCopies(parts.size(), "(?, ?, ?, ?, ?, ?)")),
				values.toArray());
		parts.clear();
	}

	/** The server would only drop the connection, which looks like a passing fault. */
	private static void checkFits(Statements statements, String state) throws SQLException {
		long needed = state.length() + state.chars().filter((c) -> c == '"' || c == '\'' || c == '\\').count()
				+ ROW_OVERHEAD;
		long allowed = statements.query("SELECT @@max_allowed_packet", (row, index) -> row.getLong(1)).get(0);
		if (needed > allowed) {
			throw new SQLNonTransientException(
					"The conversation's system prompt, context and tool state take " + needed
							+ " bytes. Shorten them, or raise the server's max_allowed_packet from " + allowed + ".",
					"22001");
		}
	}

	private record Part(int position, int index, int format, String content, @Nullable String reference) {
	}

}
