package dev.toolcall.mcp.client;

import java.time.Duration;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicLong;

import dev.toolcall.mcp.client.ServerFailure.Kind;
import dev.toolcall.mcp.client.ServerLink.Reply;
import dev.toolcall.mcp.wire.JsonRpc;
import dev.toolcall.mcp.wire.Mcp;
import reactor.core.publisher.Mono;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.MissingNode;
import tools.jackson.databind.node.ObjectNode;

/**
 * Makes the requests of one link, and finds out which era its server speaks.
 */
final class Requests {

	private static final Session STATELESS = new Session(Mcp.STATELESS, null, MissingNode.getInstance());

	/** An earlier server may leave a method that it does not know unanswered. */
	private static final Duration PROBE_TIMEOUT = Duration.ofSeconds(3);

	private final ServerLink link;

	private final boolean http;

	private final AtomicLong ids = new AtomicLong();

	private final Duration probeTimeout;

	Requests(ServerLink link, boolean http, Duration connectTimeout) {
		// The probe must leave time for the handshake.
		this.probeTimeout = Collections.min(List.of(PROBE_TIMEOUT, connectTimeout.dividedBy(2)));
		this.link = link;
		this.http = http;
	}

	/**
	 * Open a session. A process is asked to initialize first, since some exit at any
	 * other first message.
	 */
	Mono<Session> open(Map<String, String> headers) {
		Mono<Session> probe = discover(headers).timeout(this.probeTimeout);
		// On HTTP, this is the second chance of a stateless server that was slow.
		Mono<Session> stateless = this.http ? discover(headers) : probe;
		Mono<Session> earlierFirst = initialize(headers).onErrorResume(
				(ex) -> ServerFailure.is(ex, Kind.ERROR) || ServerFailure.is(ex, Kind.REFUSED),
				(refusal) -> stateless.onErrorMap((ex) -> refusal));
		return this.http ? probe.onErrorResume((ex) -> !ServerFailure.is(ex, Kind.UNSENT), (ex) -> earlierFirst)
				: earlierFirst;
	}

	private Mono<Session> discover(Map<String, String> headers) {
		Mono<JsonNode> found = send(STATELESS, Mcp.DISCOVER, JsonRpc.object(), headers);
		return found
			.onErrorResume((ex) -> ex instanceof ServerFailure failure && failure.code() == JsonRpc.UNSUPPORTED_VERSION
					&& hasStateless(failure.error().at("/data/supported")), (ex) -> found)
			.filter((result) -> hasStateless(result.path("supportedVersions")))
			.map((result) -> new Session(Mcp.STATELESS, null, result.path("capabilities")))
			.switchIfEmpty(Mono.error(() -> new ServerFailure(Kind.ERROR, "it does not speak " + Mcp.STATELESS)));
	}

	private static boolean hasStateless(JsonNode versions) {
		return versions.valueStream().anyMatch((version) -> Mcp.STATELESS.equals(version.asString("")));
	}

	private Mono<Session> initialize(Map<String, String> headers) {
		ObjectNode hello = JsonRpc.object()
			.put("protocolVersion", Mcp.EARLIER.get(0))
			.set("capabilities", JsonRpc.object())
			.set("clientInfo", Mcp.implementation("toolcall"));
		// Not through send, since the protocol forbids cancelling this request.
		return Mono
			.defer(() -> this.link.send(JsonRpc.request(this.ids.incrementAndGet(), Mcp.INITIALIZE, hello), headers))
			.flatMap((reply) -> {
				JsonNode result = result(reply);
				String version = result.path("protocolVersion").asString("");
				if (!Mcp.EARLIER.contains(version)) {
					throw new ServerFailure(Kind.ERROR,
							"it speaks protocol version '" + LogText.of(version) + "', and not one of " + Mcp.EARLIER);
				}
				Session session = new Session(version, reply.sessionId(), result.path("capabilities"));
				return tell(session, "notifications/initialized", JsonRpc.object(), headers).thenReturn(session);
			});
	}

	/**
	 * Return a call's result. An expired session means that it may be sent again, so an
	 * error that could be the tool's own counts as that only if a ping meets the same.
	 */
	Mono<JsonNode> call(Session session, ObjectNode params, Map<String, String> headers, JsonNode schema) {
		return send(session, Mcp.CALL_TOOL, params, headers, schema).onErrorResume(ServerFailure.class, (failure) -> {
			JsonNode error = failure.error();
			boolean protocols = JsonRpc.isReserved(failure.code()) && ServerFailure.mentionsSession(error);
			boolean plain = failure.status() == 404 && (!error.isObject() || protocols);
			if (failure.kind() != Kind.EXPIRED || plain) {
				return Mono.error(failure);
			}
			return send(session, Mcp.PING, JsonRpc.object(), headers).map((pong) -> false)
				.onErrorResume((ex) -> Mono.just(ServerFailure.isExpiry(ex)))
				.flatMap((expired) -> Mono.error(expired ? failure : answered(error)));
		});
	}

	/** Return a request's result. If it is given up, the server is told to stop. */
	Mono<JsonNode> send(Session session, String method, ObjectNode params, Map<String, String> headers) {
		return send(session, method, params, headers, MissingNode.getInstance());
	}

	private Mono<JsonNode> send(Session session, String method, ObjectNode params, Map<String, String> headers,
			JsonNode schema) {
		return Mono.defer(() -> {
			long id = this.ids.incrementAndGet();
			ObjectNode request = JsonRpc.request(id, method, session.params(params));
			AtomicBoolean ended = new AtomicBoolean();
			return this.link.send(request, session.headers(headers, request, schema))
				.doOnEach((signal) -> ended.set(true))
				.doOnCancel(() -> {
					// A stateless server takes the closing of the stream for it.
					if (!ended.get() && !(this.http && session.isStateless())) {
						tell(session, "notifications/cancelled", JsonRpc.object().put("requestId", id), headers)
							.onErrorComplete()
							.subscribe();
					}
				})
				.map(Requests::result);
		});
	}

	private Mono<Void> tell(Session session, String method, ObjectNode params, Map<String, String> headers) {
		return this.link.send(JsonRpc.notification(method, params), session.headers(headers)).then();
	}

	private static JsonNode result(Reply reply) {
		JsonNode error = reply.message().path("error");
		if (error.isObject() || (reply.message().hasNonNull("error") && !reply.message().hasNonNull("result"))) {
			throw answered(error);
		}
		return reply.message().path("result");
	}

	private static ServerFailure answered(JsonNode error) {
		return new ServerFailure(Kind.ERROR, "it answered with error " + error.path("code").asInt(0), 0, error);
	}

}
