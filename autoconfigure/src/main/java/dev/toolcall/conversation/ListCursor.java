package dev.toolcall.conversation;

import java.nio.BufferUnderflowException;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.Base64;
import java.util.Comparator;
import java.util.List;

import dev.toolcall.conversation.ConversationStore.Owned;
import org.jspecify.annotations.Nullable;

/**
 * How far a listing of conversations has come. Times are microseconds since 1970.
 *
 * @param latest the time of its first item, as which any later time counts. So a
 * conversation that a run holds, and whose time goes on, keeps its place.
 * @param time the time of its last item
 * @param id the id of its last item
 */
record ListCursor(long latest, long time, String id) {

	static final Comparator<Owned> ORDER = Comparator.comparing(Owned::time).thenComparing(Owned::id).reversed();

	private static final ListCursor START = new ListCursor(Long.MAX_VALUE, Long.MAX_VALUE, "");

	private static final int LONGEST = 2048;

	static ListCursor parse(@Nullable String cursor) {
		if (cursor == null) {
			return START;
		}
		try {
			ByteBuffer bytes = ByteBuffer
				.wrap(Base64.getUrlDecoder().decode((cursor.length() > LONGEST) ? "" : cursor));
			ListCursor parsed = new ListCursor(bytes.getLong(), bytes.getLong(),
					StandardCharsets.UTF_8.decode(bytes).toString());
			if (parsed.time >= 0 && parsed.time <= parsed.latest && parsed.latest < 1L << 56 && !parsed.id.isEmpty()
					&& parsed.id.indexOf(0) < 0) {
				return parsed;
			}
		}
		catch (IllegalArgumentException | BufferUnderflowException ex) {
			throw invalid(ex);
		}
		throw invalid(null);
	}

	static Instant instant(long micros) {
		return Instant.EPOCH.plus(micros, ChronoUnit.MICROS);
	}

	static long micros(Instant time) {
		return time.getEpochSecond() * 1_000_000 + time.getNano() / 1000;
	}

	boolean precedes(Owned item) {
		long time = micros(item.time());
		return time < this.time || (time == this.time && item.id().compareTo(this.id) < 0);
	}

	/** Make a page of the next items, of which one more than the limit was asked for. */
	Listing<Owned> page(List<Owned> items, int limit) {
		if (items.size() <= limit) {
			return Listing.of(items, null);
		}
		Owned last = items.get(limit - 1);
		byte[] id = last.id().getBytes(StandardCharsets.UTF_8);
		ByteBuffer bytes = ByteBuffer.allocate(2 * Long.BYTES + id.length)
			.putLong(equals(START) ? micros(items.get(0).time()) : this.latest)
			.putLong(micros(last.time()))
			.put(id);
		return Listing.of(items.subList(0, limit),
				Base64.getUrlEncoder().withoutPadding().encodeToString(bytes.array()));
	}

	private static IllegalArgumentException invalid(@Nullable Exception cause) {
		return new IllegalArgumentException(
				"This is not a cursor of a listing. Pass a page's next(), or null for the first page.", cause);
	}

}
