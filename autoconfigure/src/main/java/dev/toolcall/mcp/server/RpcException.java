package dev.toolcall.mcp.server;

import dev.toolcall.mcp.wire.JsonRpc;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ObjectNode;

import org.springframework.http.HttpStatus;
import org.springframework.http.HttpStatusCode;

/**
 * A request is answered with a JSON-RPC error. Its message goes to the client.
 */
final class RpcException extends RuntimeException {

	private final HttpStatusCode status;

	private final int code;

	private final transient @Nullable JsonNode data;

	RpcException(HttpStatusCode status, int code, String message) {
		this(status, code, message, null);
	}

	RpcException(HttpStatusCode status, int code, String message, @Nullable JsonNode data) {
		super(message, null, false, false);
		this.status = status;
		this.code = code;
		this.data = data;
	}

	static RpcException invalidParams(String message) {
		return new RpcException(HttpStatus.OK, JsonRpc.INVALID_PARAMS, message);
	}

	HttpStatusCode status() {
		return this.status;
	}

	ObjectNode toResponse(JsonNode id) {
		ObjectNode response = JsonRpc.error(id, this.code, String.valueOf(getMessage()));
		if (this.data != null) {
			response.withObjectProperty("error").set("data", this.data);
		}
		return response;
	}

}
