package dev.toolcall.mcp.client;

import java.util.Map;

import org.jspecify.annotations.Nullable;
import reactor.core.publisher.Mono;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ObjectNode;

/**
 * Carries messages to a server and back. What the server sends unasked goes to a
 * {@link Listener}.
 */
interface ServerLink {

	/**
	 * Send a message.
	 * @param message a request, a notification or a response
	 * @param headers its headers, on HTTP
	 * @return the reply if it is a request, or a {@link ServerFailure}
	 */
	Mono<Reply> send(ObjectNode message, Map<String, String> headers);

	/** Hear a session's notifications, until the server ends or refuses that. */
	Mono<Void> listen(Map<String, String> headers);

	/** Release the process, or the session that these headers name. */
	Mono<Void> close(Mono<Map<String, String>> headers);

	/**
	 * The answer to a request.
	 *
	 * @param message the JSON-RPC response
	 * @param sessionId the session that came with it
	 */
	record Reply(JsonNode message, @Nullable String sessionId) {
	}

	/**
	 * Takes a server's own requests and notifications.
	 */
	@FunctionalInterface
	interface Listener {

		/** Return the response to send back, or null for none. */
		@Nullable ObjectNode receive(JsonNode message);

	}

}
