package dev.toolcall.mcp.client;

import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
import java.util.function.Function;

import dev.toolcall.mcp.client.ServerAddress.Http;
import dev.toolcall.mcp.client.ServerAddress.Stdio;
import dev.toolcall.mcp.client.ServerFailure.Kind;
import dev.toolcall.mcp.wire.JsonRpc;
import dev.toolcall.mcp.wire.Mcp;
import org.jspecify.annotations.Nullable;
import reactor.core.Disposable;
import reactor.core.Disposables;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;
import reactor.core.publisher.Sinks;
import reactor.util.retry.Retry;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ObjectNode;

import org.springframework.util.Assert;

/**
 * One connection to a server, from its handshake to its loss. Sessions that expire are
 * replaced within it.
 */
final class McpConnection {

	static final int MAX_MESSAGE_BYTES = 32 * 1024 * 1024;

	private static final int MAX_PAGES = 2000;

	private static final Duration PING_TIMEOUT = Duration.ofSeconds(10);

	private static final Duration CLOSE_TIMEOUT = Duration.ofSeconds(4);

	private static final Duration FIRST_PAUSE = Duration.ofSeconds(1);

	private static final Duration LONGEST_PAUSE = Duration.ofSeconds(30);

	private final McpServerSettings server;

	private final ServerHeaders headers;

	private final Consumer<Event> events;

	private final AtomicBoolean lost = new AtomicBoolean();

	private final Sinks.One<Throwable> loss = Sinks.one();

	private final Set<Sinks.Empty<Void>> calls = ConcurrentHashMap.newKeySet();

	private final AtomicLong inputRequests = new AtomicLong();

	private final Disposable.Swap listening = Disposables.swap();

	private final boolean http;

	private final ServerLink link;

	private final Requests requests;

	private volatile @Nullable Session session;

	private @Nullable Renewal renewal;

	McpConnection(McpServerSettings server, ServerHeaders headers, Consumer<Event> events) throws IOException {
		this.server = server;
		this.headers = headers;
		this.events = events;
		this.http = server.address() instanceof Http;
		this.link = (server.address() instanceof Stdio stdio)
				? new ProcessLink(server, stdio, this::receive, this::lose)
				: new HttpLink(((Http) server.address()).url(), server.timeout(), this::receive);
		this.requests = new Requests(this.link, this.http, server.timeout());
	}

	/** Open a session, and wait for it. */
	void open() {
		adopt(await(this.headers.forNobody().flatMap(this.requests::open), this.server.timeout(), "the handshake"));
	}

	private void adopt(Session session) {
		this.session = session;
		if (session.isStateless() && !session.capabilities().at("/tools/listChanged").asBoolean(false)) {
			this.listening.update(Disposables.disposed());
			return;
		}
		ObjectNode wanted = JsonRpc.object().set("notifications", JsonRpc.object().put("toolsListChanged", true));
		Mono<Void> stream = this.headers.forNobody()
			.flatMap((own) -> session.isStateless()
					? this.requests.send(session, "subscriptions/listen", wanted, own).then()
					: this.link.listen(session.headers(own)));
		Mono<Long> ended = stream.then(Mono.error(() -> new ServerFailure(Kind.BROKEN, "it ended its stream")));
		// A stream that has lasted is opened again soon, and one that is refused never.
		this.listening.update(Flux.merge(ended, Mono.delay(LONGEST_PAUSE))
			.retryWhen(Retry.backoff(Long.MAX_VALUE, FIRST_PAUSE)
				.transientErrors(true)
				.maxBackoff(LONGEST_PAUSE)
				.filter((ex) -> !(ex instanceof ServerFailure failure) || failure.kind() == Kind.BROKEN
						|| failure.kind() == Kind.UNSENT))
			.onErrorComplete()
			.subscribe());
	}

	private @Nullable ObjectNode receive(JsonNode message) {
		String method = message.path("method").asString("");
		if (method.equals("notifications/tools/list_changed")) {
			this.events.accept(Event.TOOLS_CHANGED);
		}
		if (method.isEmpty() || !message.hasNonNull("id")) {
			return null;
		}
		if (method.equals(Mcp.PING)) {
			return JsonRpc.result(message.path("id"), JsonRpc.object());
		}
		this.inputRequests.incrementAndGet();
		return JsonRpc.error(message.path("id"), JsonRpc.METHOD_NOT_FOUND, "This client can give no input.");
	}

	/** Return how often the server has asked for input in a request of its own. */
	long inputRequests() {
		return this.inputRequests.get();
	}

	/** Return whether calls repeat some of their arguments in headers. */
	boolean mirrorsArguments() {
		return this.http && session().isStateless();
	}

	/** Return the tools of every page, having waited for them. */
	List<JsonNode> listTools() {
		if (!session().capabilities().hasNonNull("tools")) {
			return List.of();
		}
		Mono<List<JsonNode>> pages = ask(Mcp.LIST_TOOLS, JsonRpc.object()).expand((page) -> {
			String cursor = page.path("nextCursor").asString("");
			return cursor.isEmpty() ? Mono.empty() : ask(Mcp.LIST_TOOLS, JsonRpc.object().put("cursor", cursor));
		}).take(MAX_PAGES + 1L).collectList();
		List<JsonNode> received = await(pages, this.server.timeout(), "the request for its tools");
		Assert.state(received.size() <= MAX_PAGES, "its list of tools has more than " + MAX_PAGES + " pages");
		List<JsonNode> tools = new ArrayList<>();
		received.forEach((page) -> page.path("tools").forEach(tools::add));
		return tools;
	}

	/** Wait for a sign of life. An error in answer is one too. */
	void ping() {
		Duration limit = (this.server.timeout().compareTo(PING_TIMEOUT) < 0) ? this.server.timeout() : PING_TIMEOUT;
		await(ask(session().isStateless() ? Mcp.DISCOVER : Mcp.PING, JsonRpc.object()).hasElement()
			.onErrorReturn((ex) -> ServerFailure.is(ex, Kind.ERROR), true), limit, "a ping");
	}

	/** Call a tool. The caller limits the time, and cancels. */
	Mono<JsonNode> call(ObjectNode params, Map<String, String> headers, JsonNode schema) {
		Function<Session, Mono<JsonNode>> send = (session) -> this.requests.call(session, params, headers, schema);
		return Mono.using(this::beginCall, (call) -> untilLost(inSomeSession(send, headers)), (call) -> {
			this.calls.remove(call);
			call.tryEmitEmpty();
		});
	}

	private Sinks.Empty<Void> beginCall() {
		Sinks.Empty<Void> call = Sinks.empty();
		this.calls.add(call);
		return call;
	}

	/**
	 * Send a call in the shared session, or in its successor, which a ping opens. A
	 * server that takes neither ties each session to the credentials that opened it.
	 */
	private Mono<JsonNode> inSomeSession(Function<Session, Mono<JsonNode>> send, Map<String, String> headers) {
		Session first = session();
		Mono<JsonNode> apart = inOwnSession(send, headers);
		Mono<JsonNode> again = Mono.defer(() -> session().equals(first) ? apart
				: send.apply(session()).onErrorResume(ServerFailure::isExpiry, (ex) -> apart));
		return send.apply(first)
			.onErrorResume(ServerFailure::isExpiry,
					(ex) -> ask(Mcp.PING, JsonRpc.object()).timeout(this.server.timeout())
						.onErrorComplete()
						.then(again));
	}

	/** A session that one caller opens may act as them, so nobody else gets it. */
	private Mono<JsonNode> inOwnSession(Function<Session, Mono<JsonNode>> send, Map<String, String> headers) {
		return replacement(Mono.just(headers)).flatMap((own) -> send.apply(own)
			.doFinally((signal) -> this.link.close(Mono.just(own.headers(headers)))
				.timeout(CLOSE_TIMEOUT)
				.onErrorComplete()
				.subscribe()));
	}

	private Mono<JsonNode> ask(String method, ObjectNode params) {
		return this.headers.forNobody().flatMap((own) -> {
			Session session = session();
			Function<Session, Mono<JsonNode>> send = (in) -> this.requests.send(in, method, params, own);
			return send.apply(session).onErrorResume(ServerFailure::isExpiry, (ex) -> renew(session).flatMap(send));
		});
	}

	/** Requests that find the same session expired share its successor. */
	private synchronized Mono<Session> renew(Session expired) {
		Renewal renewal = this.renewal;
		if (renewal == null || !renewal.expired().equals(expired)) {
			renewal = new Renewal(expired, replacement(this.headers.forNobody()).doOnNext(this::adopt)
				// It may have restarted with other tools.
				.doOnNext((session) -> this.events.accept(Event.TOOLS_CHANGED))
				.cacheInvalidateIf((session) -> false));
			this.renewal = renewal;
		}
		return renewal.successor();
	}

	private Mono<Session> replacement(Mono<Map<String, String>> headers) {
		return headers.flatMap(this.requests::open)
			.timeout(this.server.timeout())
			.onErrorMap((ex) -> new ServerFailure(Kind.REFUSED,
					"it no longer knows the session, and opened no new one (" + ex.getMessage() + ")"));
	}

	private Session session() {
		return Objects.requireNonNull(this.session, "The connection is not open");
	}

	/** End the connection: whatever waits for the server fails with this cause. */
	void lose(Throwable cause) {
		if (this.lost.compareAndSet(false, true)) {
			this.loss.tryEmitValue(cause);
			this.events.accept(Event.IN_DOUBT);
		}
	}

	boolean isLost() {
		return this.lost.get();
	}

	/**
	 * Release the process or the server's session, once the calls under way have ended.
	 * Only a process is waited for then, since two of it must not run.
	 */
	void close() {
		this.listening.dispose();
		Mono<Map<String, String>> last = Mono.fromSupplier(() -> this.session)
			.filter((session) -> session.id() != null)
			.flatMap((session) -> this.headers.forNobody().map(session::headers));
		Mono<Void> closed = callsUnderWay().then(Mono.defer(() -> this.link.close(last)).timeout(CLOSE_TIMEOUT))
			.onErrorComplete()
			.doOnTerminate(() -> lose(new IOException("the connection was closed")));
		if (this.http && !this.calls.isEmpty() && !isLost()) {
			closed.subscribe();
		}
		else {
			closed.block();
		}
	}

	private Mono<Void> callsUnderWay() {
		return Mono.when(this.calls.stream().map(Sinks.Empty::asMono).toList());
	}

	private <T> T await(Mono<T> reply, Duration limit, String what) {
		// A server with one thread answers only after the calls that it has begun.
		Mono<T> limited = reply.timeout(callsUnderWay().then(Mono.delay(limit)), Mono.error(() -> {
			Throwable late = new TimeoutException("it did not answer " + what + " within " + limit.toMillis() + " ms");
			if (!this.http) {
				// A process that hangs answers no call either.
				lose(late);
			}
			return late;
		}));
		return Objects.requireNonNull(untilLost(limited).block(), "it gave an empty reply");
	}

	private <T> Mono<T> untilLost(Mono<T> reply) {
		return Mono.firstWithSignal(this.loss.asMono().flatMap(Mono::<T>error), reply);
	}

	private record Renewal(Session expired, Mono<Session> successor) {
	}

	/**
	 * What the owner of a connection must attend to.
	 */
	enum Event {

		/** The server's list of tools may have changed. */
		TOOLS_CHANGED,

		/** Something failed, and the server may be gone. */
		IN_DOUBT

	}

}
