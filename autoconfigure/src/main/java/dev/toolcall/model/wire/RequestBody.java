package dev.toolcall.model.wire;

import java.io.ByteArrayOutputStream;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;

import dev.toolcall.Internal;
import dev.toolcall.model.ModelRequest;

/**
 * A request's JSON as a list of prepared pieces, which are copied only once: into the
 * buffer that is sent.
 */
@Internal
public final class RequestBody {

	static final Fragment COMMA = Fragment.of(",");

	private static final int SLICE = 64 * 1024;

	private final List<byte[]> pieces;

	private int size;

	private long digest;

	private boolean separate;

	private boolean hasFiles;

	public RequestBody(ModelRequest request) {
		this.pieces = new ArrayList<>(4 * request.messages().size() + 12);
	}

	/**
	 * Add punctuation, after which a list begins anew.
	 * @param fragment the punctuation
	 * @return this body
	 */
	public RequestBody add(Fragment fragment) {
		if (fragment.pieces != null) {
			fragment.pieces.forEach(this::add);
			this.hasFiles = true;
			return this;
		}
		if (fragment.head != null) {
			this.pieces.add(fragment.head);
		}
		this.pieces.add(fragment.bytes);
		if (fragment.head != null) {
			this.pieces.add(Fragment.TAIL);
		}
		this.size += fragment.length();
		this.digest = (Long.rotateLeft(this.digest, 29) ^ fragment.checksum) * 0x9E3779B97F4A7C15L;
		this.separate = false;
		return this;
	}

	/**
	 * Add to a list, with a comma if one is due.
	 * @param fragment the item, which is left out if it is empty
	 * @return this body
	 */
	public RequestBody item(Fragment fragment) {
		if (!fragment.isEmpty()) {
			if (this.separate) {
				add(COMMA);
			}
			add(fragment);
			this.separate = true;
		}
		return this;
	}

	/** Return a digest of all that was added so far, to tell whether it has changed. */
	public long digest() {
		return this.digest;
	}

	public int size() {
		return this.size;
	}

	public boolean hasFiles() {
		return this.hasFiles;
	}

	/**
	 * Return the body in slices, so that no buffer has to hold a whole file. A large
	 * piece is not copied, and the small ones between are joined.
	 */
	public List<ByteBuffer> slices() {
		List<ByteBuffer> slices = new ArrayList<>();
		ByteArrayOutputStream small = new ByteArrayOutputStream();
		for (byte[] piece : this.pieces) {
			if (piece.length < SLICE) {
				small.writeBytes(piece);
				continue;
			}
			slices.add(ByteBuffer.wrap(small.toByteArray()));
			small.reset();
			for (int at = 0; at < piece.length; at += SLICE) {
				slices.add(ByteBuffer.wrap(piece, at, Math.min(SLICE, piece.length - at)).slice());
			}
		}
		slices.add(ByteBuffer.wrap(small.toByteArray()));
		return slices;
	}

	/** Copy the body into a buffer that has room for it. */
	public void writeTo(ByteBuffer buffer) {
		for (byte[] piece : this.pieces) {
			if (piece.length == 1) {
				buffer.put(piece[0]);
			}
			else {
				buffer.put(piece);
			}
		}
	}

}
