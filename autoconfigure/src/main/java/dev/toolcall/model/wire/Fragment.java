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

	/** A piece that is left out. */
	public static final Fragment EMPTY = of("");

	final byte[] bytes;

	final long checksum;

	/** What it is made of, if that is too large to be copied into {@link #bytes}. */
	final @Nullable List<Fragment> pieces;

	Fragment(byte[] bytes) {
		this(bytes, null);
	}

	private Fragment(byte[] bytes, @Nullable List<Fragment> pieces) {
		this.pieces = pieces;
		CRC32C crc = new CRC32C();
		crc.update(bytes);
		this.bytes = bytes;
		this.checksum = (crc.getValue() << 32) | bytes.length;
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
		return new Fragment(new byte[0], pieces);
	}

	static Fragment join(List<Fragment> items) {
		ByteBuffer joined = ByteBuffer
			.allocate(Math.max(0, items.stream().mapToInt((item) -> item.bytes.length + 1).sum() - 1));
		for (Fragment item : items) {
			((joined.position() > 0) ? joined.put((byte) ',') : joined).put(item.bytes);
		}
		return new Fragment(joined.array());
	}

	public boolean isEmpty() {
		return this.bytes.length == 0 && this.pieces == null;
	}

}
