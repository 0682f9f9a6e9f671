package dev.toolcall.model.wire;

import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.zip.CRC32C;

import dev.toolcall.Internal;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.JsonNode;

/**
 * A piece of a request, encoded once.
 */
@Internal
public final class Fragment {

	/** What follows the bytes of one that has a {@link #head}. */
	static final byte[] TAIL = { '"', '}' };

	/** A piece that is left out. */
	public static final Fragment EMPTY = of("");

	final byte[] bytes;

	/** What goes before the bytes, if they are a template's text. */
	final byte @Nullable [] head;

	final long checksum;

	/** What it is made of, if that is too large to be copied into {@link #bytes}. */
	final @Nullable List<Fragment> pieces;

	Fragment(byte[] bytes) {
		this(null, bytes, null);
	}

	Fragment(byte[] head, byte[] text) {
		this(head, text, null);
	}

	// Digests are stored, so the checksum is that of the bytes as they are sent.
	private Fragment(byte @Nullable [] head, byte[] bytes, @Nullable List<Fragment> pieces) {
		this.head = head;
		this.bytes = bytes;
		this.pieces = pieces;
		CRC32C crc = new CRC32C();
		if (head != null) {
			crc.update(head);
		}
		crc.update(bytes);
		if (head != null) {
			crc.update(TAIL);
		}
		this.checksum = (crc.getValue() << 32) | length();
	}

	public static Fragment of(String json) {
		// This also replaces half a surrogate pair, which providers refuse.
		return new Fragment(json.getBytes(StandardCharsets.UTF_8));
	}

	public static Fragment of(JsonNode value) {
		return of(Json.write(value));
	}

	/**
	 * Encode what an array or an object holds, to be joined with more of the same.
	 * @param container the array or object
	 * @return its contents, without the brackets
	 */
	public static Fragment inside(JsonNode container) {
		String json = Json.write(container);
		return of(json.substring(1, json.length() - 1));
	}

	/** Return one piece after another, without copying any. */
	static Fragment sequence(List<Fragment> pieces) {
		return new Fragment(null, new byte[0], pieces);
	}

	/** Join items that are each in one piece. */
	static Fragment join(List<Fragment> items) {
		ByteBuffer joined = ByteBuffer
			.allocate(Math.max(0, items.stream().mapToInt((item) -> item.bytes.length + 1).sum() - 1));
		for (Fragment item : items) {
			((joined.position() > 0) ? joined.put((byte) ',') : joined).put(item.bytes);
		}
		return new Fragment(joined.array());
	}

	int length() {
		return this.bytes.length + ((this.head != null) ? this.head.length + TAIL.length : 0);
	}

	public boolean isEmpty() {
		return length() == 0 && this.pieces == null;
	}

}
