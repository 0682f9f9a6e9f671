package dev.toolcall.model.wire;

import java.io.ByteArrayInputStream;

import dev.toolcall.Internal;
import org.jspecify.annotations.Nullable;
import tools.jackson.core.JacksonException;
import tools.jackson.core.JsonParser;
import tools.jackson.core.JsonToken;
import tools.jackson.core.ObjectReadContext;
import tools.jackson.core.TokenStreamFactory;
import tools.jackson.core.json.JsonFactory;
import tools.jackson.core.util.BufferRecycler;
import tools.jackson.core.util.RecyclerPool;

/**
 * Reads the events of one stream with one parser. A parser for each event would cost more
 * than reading the few characters that most of them bring.
 */
@Internal
public final class JsonFeed {

	private static final JsonFactory FACTORY = Json.FACTORY.rebuild()
		.recyclerPool(new SmallBuffers())
		.disable(TokenStreamFactory.Feature.CHARSET_DETECTION)
		.build();

	private final Input input = new Input();

	private @Nullable JsonParser parser;

	/** How many bytes the parser has read of earlier events. */
	private long before;

	/**
	 * Hand each value of an event to a reader.
	 * @throws JacksonException if the event is not whole JSON
	 */
	public void read(byte[] bytes, int length, ReplyReader reader) {
		int end = length;
		while (end > 0 && bytes[end - 1] == ' ') {
			end--;
		}
		this.input.fill(bytes, end);
		JsonParser parser = this.parser;
		this.parser = null;
		if (parser == null) {
			parser = FACTORY.createParser(ObjectReadContext.empty(), this.input);
			this.before = 0;
		}
		JsonCursor json = new JsonCursor(parser, bytes, this.before);
		while (json.next()) {
			reader.event(json);
			// Only an object ends with no look past it, after which a parser reads no
			// more.
			if (parser.hasToken(JsonToken.END_OBJECT)
					&& parser.currentLocation().getByteOffset() == this.before + end) {
				this.before += end;
				this.parser = parser;
				return;
			}
		}
	}

	/** Let the parsers of later streams have the names that this one has learned. */
	public void close() {
		if (this.parser != null) {
			this.parser.close();
			this.parser = null;
		}
	}

	/** The current event. */
	private static final class Input extends ByteArrayInputStream {

		Input() {
			super(new byte[0]);
		}

		void fill(byte[] bytes, int length) {
			this.buf = bytes;
			this.pos = 0;
			this.count = length;
		}

		@Override
		@SuppressWarnings("UnsynchronizedOverridesSynchronized")
		public int read(byte[] target, int offset, int room) {
			int length = Math.min(room, this.count - this.pos);
			System.arraycopy(this.buf, this.pos, target, offset, length);
			this.pos += length;
			return (length == 0) ? -1 : length;
		}

	}

	/** Each open stream holds a parser, so Jackson's usual 8 KB would add up. */
	private static final class SmallBuffers implements RecyclerPool<BufferRecycler> {

		@Override
		public BufferRecycler acquirePooled() {
			return new BufferRecycler() {
				@Override
				protected int byteBufferLength(int kind) {
					return 512;
				}
			};
		}

		@Override
		public void releasePooled(BufferRecycler buffers) {
		}

	}

}
