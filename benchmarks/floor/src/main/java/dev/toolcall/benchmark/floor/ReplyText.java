package dev.toolcall.benchmark.floor;

import java.util.Arrays;

import tools.jackson.core.JsonParser;
import tools.jackson.core.JsonToken;
import tools.jackson.databind.json.JsonMapper;

import org.springframework.core.io.buffer.DataBuffer;
import org.springframework.core.io.buffer.DataBufferUtils;

/**
 * Splits a reply into lines as bytes, and takes the text from each with the streaming
 * parser.
 */
final class ReplyText {

	private static final int DATA = "data: ".length();

	private final StringBuilder text = new StringBuilder();

	private byte[] bytes = new byte[0];

	private int size;

	void add(DataBuffer buffer) {
		int count = buffer.readableByteCount();
		if (this.size + count > this.bytes.length) {
			this.bytes = Arrays.copyOf(this.bytes, Math.max(this.size + count, 2 * this.bytes.length));
		}
		buffer.read(this.bytes, this.size, count);
		DataBufferUtils.release(buffer);
		int start = 0;
		int end = this.size + count;
		for (int i = this.size; i < end; i++) {
			if (this.bytes[i] == '\n') {
				if (i - start > DATA && this.bytes[start + DATA] == '{') {
					parse(start + DATA, i);
				}
				start = i + 1;
			}
		}
		this.size = end - start;
		System.arraycopy(this.bytes, start, this.bytes, 0, this.size);
	}

	// A reply that is not streamed is one line with no end.
	String finish() {
		if (this.size > 0) {
			parse(0, this.size);
		}
		return this.text.toString();
	}

	private void parse(int from, int to) {
		try (JsonParser parser = JsonMapper.shared().createParser(this.bytes, from, to - from)) {
			for (JsonToken token = parser.nextToken(); token != null; token = parser.nextToken()) {
				if (token == JsonToken.VALUE_STRING && "content".equals(parser.currentName())) {
					this.text.append(parser.getString());
				}
			}
		}
	}

}
