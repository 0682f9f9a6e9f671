package dev.toolcall.model.http;

import java.nio.charset.StandardCharsets;
import java.util.Arrays;

import io.netty.buffer.ByteBuf;

/**
 * A growing run of bytes whose array is read in place.
 */
final class Bytes {

	private byte[] array = new byte[0];

	private int length;

	byte[] array() {
		return this.array;
	}

	int length() {
		return this.length;
	}

	void append(ByteBuf buffer) {
		int count = buffer.readableBytes();
		reserve(count);
		buffer.getBytes(buffer.readerIndex(), this.array, this.length, count);
		this.length += count;
	}

	void append(byte[] source, int from, int to) {
		reserve(to - from);
		System.arraycopy(source, from, this.array, this.length, to - from);
		this.length += to - from;
	}

	void dropFirst(int count) {
		if (count > 0) {
			this.length -= count;
			System.arraycopy(this.array, count, this.array, 0, this.length);
		}
	}

	/** Whether the last byte that is no white space is this one. */
	boolean endsWith(char last) {
		int end = this.length;
		while (end > 0 && Character.isWhitespace(this.array[end - 1])) {
			end--;
		}
		return end > 0 && this.array[end - 1] == last;
	}

	/** The text of at most the first bytes. */
	String text(int limit) {
		return new String(this.array, 0, Math.min(this.length, limit), StandardCharsets.UTF_8);
	}

	private void reserve(int count) {
		if (this.length + count > this.array.length) {
			this.array = Arrays.copyOf(this.array, Math.max(this.length + count, 2 * this.array.length));
		}
	}

}
