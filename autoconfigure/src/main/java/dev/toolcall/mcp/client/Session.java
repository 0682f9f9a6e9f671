package dev.toolcall.mcp.client;

import java.util.LinkedHashMap;
import java.util.Map;

import dev.toolcall.mcp.wire.JsonRpc;
import dev.toolcall.mcp.wire.Mcp;
import dev.toolcall.mcp.wire.MirroredHeaders;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ObjectNode;

/**
 * What was agreed with a server, and so how each message to it is dressed.
 *
 * @param version the protocol's revision
 * @param id the server's name for the session, if it keeps one
 * @param capabilities what the server can do
 */
record Session(String version, @Nullable String id, JsonNode capabilities) {

	boolean isStateless() {
		return Mcp.STATELESS.equals(this.version);
	}

	/** Return a message's parameters, with what a stateless server must be told. */
	ObjectNode params(ObjectNode own) {
		if (!isStateless()) {
			return own;
		}
		ObjectNode params = JsonRpc.object().setAll(own);
		params.putObject("_meta")
			.put(Mcp.META_VERSION, Mcp.STATELESS)
			.set(Mcp.META_CAPABILITIES, JsonRpc.object())
			.set(Mcp.META_CLIENT, Mcp.implementation("toolcall"));
		return params;
	}

	/** Return the application's headers, and those of the session. */
	Map<String, String> headers(Map<String, String> own) {
		Map<String, String> headers = new LinkedHashMap<>(own);
		headers.put(MirroredHeaders.VERSION, this.version);
		if (this.id != null) {
			headers.put(HttpLink.SESSION, this.id);
		}
		return headers;
	}

	/** Return the headers of one message, to a tool with this schema if it is a call. */
	Map<String, String> headers(Map<String, String> own, JsonNode message, JsonNode schema) {
		Map<String, String> headers = headers(own);
		if (isStateless()) {
			JsonNode params = message.path("params");
			headers.put(MirroredHeaders.METHOD, message.path("method").asString());
			if (params.has("name")) {
				headers.put(MirroredHeaders.NAME, MirroredHeaders.encode(params.path("name").asString()));
			}
			MirroredHeaders.ofArguments(schema, params.path("arguments"))
				.forEach((name, value) -> headers.put(name, MirroredHeaders.encode(value)));
		}
		return headers;
	}

}
