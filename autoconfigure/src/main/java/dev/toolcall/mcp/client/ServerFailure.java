package dev.toolcall.mcp.client;

import java.util.Locale;

import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.MissingNode;

/**
 * A request to a server got no result. Its message is for the log, and holds no address
 * or header.
 */
final class ServerFailure extends RuntimeException {

	private final Kind kind;

	private final int status;

	private final transient JsonNode error;

	ServerFailure(Kind kind, String message) {
		this(kind, message, 0, MissingNode.getInstance());
	}

	ServerFailure(Kind kind, String message, int status, JsonNode error) {
		super(error.has("message") ? message + ": " + LogText.of(error.path("message").asString("")) : message);
		this.kind = kind;
		this.status = status;
		this.error = error;
	}

	static boolean is(Throwable thrown, Kind kind) {
		return thrown instanceof ServerFailure failure && failure.kind == kind;
	}

	static boolean isExpiry(Throwable thrown) {
		return is(thrown, Kind.EXPIRED);
	}

	/** Return whether a JSON-RPC error speaks of a session, of whatever sort. */
	static boolean mentionsSession(JsonNode error) {
		return error.toString().toLowerCase(Locale.ROOT).contains("session");
	}

	Kind kind() {
		return this.kind;
	}

	/** Return the HTTP status that told of it, or 0. */
	int status() {
		return this.status;
	}

	/** Return the JSON-RPC error that the server gave, or a missing node. */
	JsonNode error() {
		return this.error;
	}

	int code() {
		return this.error.path("code").asInt(0);
	}

	/**
	 * How far a request came.
	 */
	enum Kind {

		/** It was not sent. */
		UNSENT,

		/** It was turned away before it ran. */
		REFUSED,

		/** It was turned away, since the server has forgotten the session. */
		EXPIRED,

		/** It was answered with a JSON-RPC error. */
		ERROR,

		/** It may have run. */
		BROKEN

	}

}
