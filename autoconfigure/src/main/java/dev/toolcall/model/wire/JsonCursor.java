package dev.toolcall.model.wire;

import java.nio.charset.StandardCharsets;

import dev.toolcall.Internal;
import org.jspecify.annotations.Nullable;
import tools.jackson.core.JsonParser;
import tools.jackson.core.JsonToken;
import tools.jackson.core.ObjectReadContext;
import tools.jackson.databind.JsonNode;

/**
 * Reads JSON in one pass, with no tree. Each method consumes the value at the cursor, and
 * takes a value of an unexpected type as absent, since servers disagree on most types.
 */
@Internal
public final class JsonCursor implements AutoCloseable {

	private final byte[] bytes;

	private final JsonParser parser;

	/** The parser's offset of the first byte. */
	private final long origin;

	public JsonCursor(byte[] bytes, int length) {
		this(Json.FACTORY.createParser(ObjectReadContext.empty(), bytes, 0, length), bytes, 0);
	}

	JsonCursor(JsonParser parser, byte[] bytes, long origin) {
		this.parser = parser;
		this.bytes = bytes;
		this.origin = origin;
	}

	public static JsonCursor of(String json) {
		byte[] bytes = json.getBytes(StandardCharsets.UTF_8);
		JsonCursor cursor = new JsonCursor(bytes, bytes.length);
		cursor.next();
		return cursor;
	}

	/** Return whether the cursor moved to another value of the array or document. */
	public boolean next() {
		JsonToken token = this.parser.nextToken();
		return token != null && token != JsonToken.END_ARRAY;
	}

	/** Return the first field of an object, or null if there is none or no object. */
	public @Nullable String firstField() {
		if (this.parser.currentToken() == JsonToken.START_OBJECT) {
			return nextField();
		}
		skip();
		return null;
	}

	/** Return the name of the next field, with the cursor on its value, or null. */
	public @Nullable String nextField() {
		String name = this.parser.nextName();
		if (name != null) {
			this.parser.nextToken();
		}
		return name;
	}

	/** Return whether the cursor moved to the first value of an array. */
	public boolean first() {
		if (isArray()) {
			return next();
		}
		skip();
		return false;
	}

	public boolean isArray() {
		return this.parser.currentToken() == JsonToken.START_ARRAY;
	}

	public boolean isNull() {
		return this.parser.currentToken() == JsonToken.VALUE_NULL;
	}

	/** Return the text of a string or a number, and otherwise an empty text. */
	public String text() {
		JsonToken token = this.parser.currentToken();
		if (token == JsonToken.VALUE_STRING || token.isNumeric()) {
			return this.parser.getString();
		}
		skip();
		return "";
	}

	public long count() {
		long count = this.parser.currentToken().isScalarValue() ? this.parser.getValueAsLong(0) : 0;
		skip();
		return count;
	}

	/**
	 * Read one count out of an object.
	 * @param name the count's field
	 * @return the count, or zero
	 */
	public long count(String name) {
		long count = 0;
		for (String field = firstField(); field != null; field = nextField()) {
			if (field.equals(name)) {
				count = count();
			}
			else {
				skip();
			}
		}
		return count;
	}

	/** Return a string's text, or any other value exactly as it was written. */
	public String raw() {
		if (!this.parser.currentToken().isStructStart()) {
			return isNull() ? "" : this.parser.getString();
		}
		int start = offset();
		skip();
		int end = offset() + 1;
		return new String(this.bytes, start, end - start, StandardCharsets.UTF_8);
	}

	private int offset() {
		return (int) (this.parser.currentTokenLocation().getByteOffset() - this.origin);
	}

	public JsonNode tree() {
		return (this.parser.currentToken() == JsonToken.VALUE_STRING) ? Json.string(text()) : Json.parse(raw());
	}

	public void skip() {
		this.parser.skipChildren();
	}

	@Override
	public void close() {
		this.parser.close();
	}

}
