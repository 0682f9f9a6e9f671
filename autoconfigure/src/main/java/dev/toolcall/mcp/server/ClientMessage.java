package dev.toolcall.mcp.server;

import java.util.List;
import java.util.Objects;

import dev.toolcall.mcp.wire.JsonRpc;
import dev.toolcall.mcp.wire.Mcp;
import dev.toolcall.mcp.wire.MirroredHeaders;
import tools.jackson.core.JacksonException;
import tools.jackson.core.JsonParser;
import tools.jackson.core.StreamReadFeature;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.ObjectReader;
import tools.jackson.databind.node.ObjectNode;

import org.springframework.http.HttpHeaders;
import org.springframework.http.HttpStatus;
import org.springframework.http.MediaType;

/**
 * One message from a client, of either era.
 */
final class ClientMessage {

	/** A gateway and a tool must not each read their own of two values. */
	private static final ObjectReader READER = JsonRpc.MAPPER.reader()
		.with(StreamReadFeature.STRICT_DUPLICATE_DETECTION);

	private final String text;

	private final JsonNode json;

	private final HttpHeaders headers;

	private ClientMessage(String text, JsonNode json, HttpHeaders headers) {
		this.text = text;
		this.json = json;
		this.headers = headers;
	}

	static ClientMessage parse(String text, HttpHeaders headers) {
		JsonNode json;
		try {
			json = READER.readTree(text);
		}
		catch (JacksonException | NumberFormatException ex) {
			throw refusal(JsonRpc.PARSE_ERROR, "The body is not JSON, gives a key twice, or is nested too deep.");
		}
		JsonNode id = json.path("id");
		boolean wellFormed = json.path("method").isString()
				&& (id.isMissingNode() || id.isString() || id.isIntegralNumber())
				&& (!json.hasNonNull("params") || json.path("params").isObject());
		if (!json.path("jsonrpc").asString("").equals("2.0") || !(wellFormed || JsonRpc.isResponse(json))) {
			throw refusal(JsonRpc.INVALID_REQUEST, "The body must be one JSON-RPC 2.0 message, and no batch.");
		}
		return new ClientMessage(text, json, headers);
	}

	boolean isRequest() {
		return this.json.has("method") && this.json.has("id");
	}

	JsonNode id() {
		return this.json.path("id");
	}

	String method() {
		return this.json.path("method").asString();
	}

	JsonNode params() {
		return this.json.path("params");
	}

	/** Return whether the request is to be judged by the stateless revision. */
	boolean isStateless() {
		String version = this.headers.getFirst(MirroredHeaders.VERSION);
		boolean earlier = version == null || Mcp.EARLIER.contains(version) || method().equals(Mcp.INITIALIZE);
		return !earlier || meta().has(Mcp.META_VERSION) || method().equals(Mcp.DISCOVER);
	}

	/** Return the revision of a request that is not stateless. */
	String earlierRevision() {
		// The header came with the revision after this one.
		return Objects.requireNonNullElse(this.headers.getFirst(MirroredHeaders.VERSION), "2025-03-26");
	}

	/** Return whether the client can put a question to its user. */
	boolean canBeAsked() {
		JsonNode modes = meta().path(Mcp.META_CAPABILITIES).path("elicitation");
		return isStateless() && modes.isObject() && (modes.has("form") || !modes.has("url"));
	}

	boolean acceptsEvents() {
		return this.headers.getOrEmpty(HttpHeaders.ACCEPT)
			.stream()
			.anyMatch((types) -> types.contains(MediaType.TEXT_EVENT_STREAM_VALUE));
	}

	/** Refuse a request that lacks what its era asks for, or whose headers are false. */
	void check() {
		if (isStateless()) {
			checkVersion();
		}
		checkHeader(MirroredHeaders.METHOD, method());
		if (method().equals(Mcp.CALL_TOOL)) {
			checkHeader(MirroredHeaders.NAME, params().path("name").asString(""));
		}
	}

	private void checkVersion() {
		JsonNode version = meta().path(Mcp.META_VERSION);
		if (!version.isString() || !meta().path(Mcp.META_CAPABILITIES).isObject()) {
			throw refusal(JsonRpc.INVALID_PARAMS, "params._meta must have " + Mcp.META_VERSION + " and "
					+ Mcp.META_CAPABILITIES + ", unless the revision is one of " + Mcp.EARLIER + ".");
		}
		checkHeader(MirroredHeaders.VERSION, version.stringValue());
		if (!version.stringValue().equals(Mcp.STATELESS)) {
			ObjectNode data = JsonRpc.object().set("requested", version);
			data.putArray("supported").add(Mcp.STATELESS);
			throw new RpcException(HttpStatus.BAD_REQUEST, JsonRpc.UNSUPPORTED_VERSION,
					"Unsupported protocol version. Earlier ones begin with initialize.", data);
		}
	}

	/** Refuse a header that differs from the body, or is missing where it is due. */
	void checkHeader(String name, String expected) {
		List<String> values = this.headers.getOrEmpty(name);
		if (values.isEmpty() ? isStateless()
				: !values.stream().allMatch((value) -> MirroredHeaders.matches(value, expected))) {
			throw refusal(JsonRpc.HEADER_MISMATCH, "The header " + name + " must say what the body says.");
		}
	}

	/** Return a call's arguments as the client wrote them, to the last digit. */
	String argumentsText() {
		JsonNode arguments = params().path("arguments");
		if (arguments.isMissingNode() || arguments.isNull()) {
			return "{}";
		}
		if (!arguments.isObject()) {
			throw RpcException.invalidParams("params.arguments must be an object.");
		}
		try (JsonParser parser = JsonRpc.MAPPER.createParser(this.text.toCharArray())) {
			parser.nextToken();
			enter(parser, "params");
			enter(parser, "arguments");
			int start = (int) parser.currentTokenLocation().getCharOffset();
			parser.skipChildren();
			return this.text.substring(start, (int) parser.currentTokenLocation().getCharOffset() + 1);
		}
	}

	/** Move from the start of an object to a value that it is known to have. */
	private static void enter(JsonParser parser, String name) {
		while (!Objects.requireNonNull(parser.nextName()).equals(name)) {
			parser.nextToken();
			parser.skipChildren();
		}
		parser.nextToken();
	}

	private JsonNode meta() {
		return params().path("_meta");
	}

	private static RpcException refusal(int code, String message) {
		return new RpcException(HttpStatus.BAD_REQUEST, code, message);
	}

}
