package dev.toolcall.mcp.wire;

import dev.toolcall.Internal;
import tools.jackson.core.JacksonException;
import tools.jackson.core.StreamReadConstraints;
import tools.jackson.core.TokenStreamFactory;
import tools.jackson.core.json.JsonFactory;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.cfg.JsonNodeFeature;
import tools.jackson.databind.json.JsonMapper;
import tools.jackson.databind.node.MissingNode;
import tools.jackson.databind.node.ObjectNode;

/**
 * JSON-RPC messages as plain trees. The SDK's types round decimals, and fail a whole
 * message over one unknown kind of content.
 */
@Internal
public final class JsonRpc {

	public static final int PARSE_ERROR = -32700;

	public static final int INVALID_REQUEST = -32600;

	public static final int METHOD_NOT_FOUND = -32601;

	public static final int INVALID_PARAMS = -32602;

	public static final int INTERNAL_ERROR = -32603;

	public static final int HEADER_MISMATCH = -32020;

	public static final int MISSING_CAPABILITY = -32021;

	public static final int UNSUPPORTED_VERSION = -32022;

	public static final int URL_ELICITATION_REQUIRED = -32042;

	/** Keeps every digit. Whoever reads with it has bounded the size. */
	public static final JsonMapper MAPPER = JsonMapper
		.builder(JsonFactory.builder()
			.disable(TokenStreamFactory.Feature.CANONICALIZE_PROPERTY_NAMES)
			.streamReadConstraints(StreamReadConstraints.builder().maxStringLength(Integer.MAX_VALUE).build())
			.build())
		.enable(JsonNodeFeature.USE_BIG_DECIMAL_FOR_FLOATS)
		.disable(JsonNodeFeature.STRIP_TRAILING_BIGDECIMAL_ZEROES)
		.build();

	private JsonRpc() {
	}

	public static ObjectNode object() {
		return MAPPER.createObjectNode();
	}

	/** Return the JSON that a text is, or a missing node if it is none. */
	public static JsonNode parse(String text) {
		try {
			return MAPPER.readTree(text);
		}
		catch (JacksonException | NumberFormatException ex) {
			return MissingNode.getInstance();
		}
	}

	public static ObjectNode notification(String method, ObjectNode params) {
		return message().put("method", method).set("params", params);
	}

	public static ObjectNode request(long id, String method, ObjectNode params) {
		return notification(method, params).put("id", id);
	}

	public static ObjectNode result(JsonNode id, JsonNode result) {
		return message().set("id", id).set("result", result);
	}

	public static ObjectNode error(JsonNode id, int code, String text) {
		return message().set("id", id).set("error", object().put("code", code).put("message", text));
	}

	/** Return whether an error's code is the protocol's, and not an application's. */
	public static boolean isReserved(int code) {
		return code >= -32768 && code <= -32000;
	}

	/** Return whether a message answers a request. */
	public static boolean isResponse(JsonNode message) {
		return !message.has("method") && (message.has("result") || message.has("error"));
	}

	private static ObjectNode message() {
		return object().put("jsonrpc", "2.0");
	}

}
