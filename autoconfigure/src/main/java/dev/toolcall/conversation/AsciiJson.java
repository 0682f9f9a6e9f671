package dev.toolcall.conversation;

import java.util.List;

import dev.toolcall.Internal;
import org.jspecify.annotations.Nullable;
import tools.jackson.core.StreamReadConstraints;
import tools.jackson.core.json.JsonFactory;
import tools.jackson.core.json.JsonWriteFeature;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.cfg.JsonNodeFeature;
import tools.jackson.databind.json.JsonMapper;

/**
 * JSON as it is stored: all ASCII, so that any text survives any database, and with exact
 * numbers.
 */
@Internal
public final class AsciiJson {

	/** Apart from the application's mapper, whose settings may change. */
	public static final JsonMapper MAPPER = JsonMapper
		.builder(JsonFactory.builder()
			.streamReadConstraints(StreamReadConstraints.builder().maxStringLength(Integer.MAX_VALUE).build())
			.enable(JsonWriteFeature.ESCAPE_NON_ASCII)
			.build())
		.enable(JsonNodeFeature.USE_BIG_DECIMAL_FOR_FLOATS)
		.disable(JsonNodeFeature.STRIP_TRAILING_BIGDECIMAL_ZEROES)
		.build();

	private AsciiJson() {
	}

	/** Return a text as it would stand between the quotes of a stored JSON string. */
	public static String escape(String text) {
		String json = MAPPER.writeValueAsString(text);
		return json.substring(1, json.length() - 1);
	}

	public static String unescape(String escaped) {
		return MAPPER.readTree('"' + escaped + '"').stringValue();
	}

	public static String text(JsonNode json, String name) {
		return json.required(name).stringValue();
	}

	public static @Nullable String optional(JsonNode json, String name) {
		return json.has(name) ? text(json, name) : null;
	}

	public static List<String> texts(JsonNode array) {
		return array.valueStream().map(JsonNode::stringValue).toList();
	}

}
