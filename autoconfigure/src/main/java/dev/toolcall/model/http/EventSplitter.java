package dev.toolcall.model.http;

import java.nio.charset.StandardCharsets;
import java.util.Arrays;

import dev.toolcall.model.wire.Json;
import dev.toolcall.model.wire.JsonFeed;
import dev.toolcall.model.wire.ProviderError;
import dev.toolcall.model.wire.ReplyReader;
import tools.jackson.databind.JsonNode;

/**
 * Splits server-sent events as bytes, so that no text is decoded until it is whole and no
 * byte is scanned twice.
 */
final class EventSplitter {

	private static final byte[] DATA = ascii("data:");

	private static final byte[] EVENT = ascii("event:");

	private static final byte[] ERROR = ascii("error");

	private static final byte[] ERROR_LINE = ascii("error:");

	private static final byte[] PING = ascii("ping");

	private static final byte[] DONE = ascii("[DONE]");

	private static final byte[] LINE_FEED = ascii("\n");

	private final Bytes input;

	private final ReplyReader reader;

	private final Bytes data = new Bytes();

	private final JsonFeed json = new JsonFeed();

	private int scanned;

	private boolean afterCarriageReturn;

	private boolean error;

	private boolean ping;

	EventSplitter(Bytes input, ReplyReader reader) {
		this.input = input;
		this.reader = reader;
	}

	private static byte[] ascii(String text) {
		return text.getBytes(StandardCharsets.US_ASCII);
	}

	/** Read the lines that have become whole, and take them out of the input. */
	void split() {
		byte[] bytes = this.input.array();
		int length = this.input.length();
		int start = 0;
		for (int end = endOfLine(bytes, this.scanned, length); end < length; end = endOfLine(bytes, start, length)) {
			if (!(this.afterCarriageReturn && end == start && bytes[end] == '\n')) {
				line(bytes, start, end);
			}
			this.afterCarriageReturn = bytes[end] == '\r';
			start = end + 1;
		}
		this.input.dropFirst(start);
		this.scanned = length - start;
	}

	private static int endOfLine(byte[] bytes, int from, int to) {
		for (int i = from; i < to; i++) {
			// The first test alone passes over nearly every byte.
			if ((bytes[i] & 0xF0) == 0 && (bytes[i] == '\n' || bytes[i] == '\r')) {
				return i;
			}
		}
		return to;
	}

	/** Read a last event that no blank line followed. */
	void end() {
		line(this.input.array(), 0, this.input.length());
		dispatch();
	}

	void close() {
		this.json.close();
	}

	private void line(byte[] bytes, int from, int to) {
		if (from == to) {
			dispatch();
		}
		else if (startsWith(bytes, from, to, DATA)) {
			data(bytes, skipSpaces(bytes, from + DATA.length, to), to);
		}
		else if (startsWith(bytes, from, to, EVENT)) {
			int name = skipSpaces(bytes, from + EVENT.length, to);
			this.error = startsWith(bytes, name, to, ERROR);
			this.ping = startsWith(bytes, name, to, PING);
		}
		else if (startsWith(bytes, from, to, ERROR_LINE)) {
			dispatch();
			this.error = true;
			data(bytes, skipSpaces(bytes, from + ERROR_LINE.length, to), to);
		}
		else if (bytes[from] == '{' || (this.data.length() > 0 && (bytes[from] == ' ' || bytes[from] == '}'))) {
			// Some servers break off a stream with a bare JSON error.
			data(bytes, from, to);
		}
	}

	private void data(byte[] bytes, int from, int to) {
		if (startsWith(bytes, from, to, DONE)) {
			dispatch();
			this.reader.done();
		}
		else if (from < to) {
			if (this.data.length() > 0) {
				this.data.append(LINE_FEED, 0, 1);
			}
			this.data.append(bytes, from, to);
		}
	}

	private void dispatch() {
		if (this.data.length() > 0 && this.error) {
			String text = this.data.text(BodyDecoder.MAX_ERROR_BYTES);
			JsonNode json = Json.parse(text);
			throw new ProviderError(json.isContainer() ? json : Json.string(text));
		}
		if (this.data.length() > 0 && !this.ping) {
			this.json.read(this.data.array(), this.data.length(), this.reader);
		}
		this.data.dropFirst(this.data.length());
		this.error = false;
		this.ping = false;
	}

	private static int skipSpaces(byte[] bytes, int from, int to) {
		while (from < to && bytes[from] == ' ') {
			from++;
		}
		return from;
	}

	private static boolean startsWith(byte[] bytes, int from, int to, byte[] prefix) {
		return to - from >= prefix.length && Arrays.equals(bytes, from, from + prefix.length, prefix, 0, prefix.length);
	}

}
