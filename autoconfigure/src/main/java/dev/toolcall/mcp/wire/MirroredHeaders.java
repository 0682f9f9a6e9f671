package dev.toolcall.mcp.wire;

import java.nio.charset.StandardCharsets;
import java.util.Base64;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

import dev.toolcall.Internal;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.JsonNode;

/**
 * The HTTP headers that repeat parts of a request's body, so that a gateway can route and
 * judge it unread.
 */
@Internal
public final class MirroredHeaders {

	public static final String VERSION = "MCP-Protocol-Version";

	public static final String METHOD = "Mcp-Method";

	public static final String NAME = "Mcp-Name";

	private static final Pattern PLAIN = Pattern.compile("(?! )[ -~]*+(?<! )");

	private static final Pattern ENCODED = Pattern.compile("=\\?base64\\?(.*)\\?=");

	private MirroredHeaders() {
	}

	/** Return the arguments that a schema marks with {@code x-mcp-header}, by header. */
	public static Map<String, String> ofArguments(JsonNode schema, JsonNode arguments) {
		Map<String, String> headers = new LinkedHashMap<>();
		collect(schema, arguments, headers);
		return headers;
	}

	private static void collect(JsonNode schema, JsonNode value, Map<String, String> headers) {
		JsonNode header = schema.path("x-mcp-header");
		if (header.isString() && value.isValueNode() && !value.isNull()) {
			String text = (value.isNumber() && value.canConvertToLong()) ? String.valueOf(value.longValue())
					: value.asString("");
			headers.put("Mcp-Param-" + header.stringValue(), text);
		}
		if (value.isObject()) {
			schema.path("properties").forEachEntry((name, property) -> collect(property, value.path(name), headers));
		}
	}

	/** Return any text as a header's value. */
	public static String encode(String text) {
		return (PLAIN.matcher(text).matches() && !ENCODED.matcher(text).matches()) ? text
				: "=?base64?" + Base64.getEncoder().encodeToString(text.getBytes(StandardCharsets.UTF_8)) + "?=";
	}

	/** Return whether a header's value stands for a text. */
	public static boolean matches(@Nullable String value, String text) {
		if (value == null) {
			return false;
		}
		Matcher encoded = ENCODED.matcher(value.strip());
		return encoded.matches()
				? encoded.group(1).equals(Base64.getEncoder().encodeToString(text.getBytes(StandardCharsets.UTF_8)))
				: value.strip().equals(text);
	}

}
