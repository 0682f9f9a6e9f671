package dev.toolcall.mcp.client;

import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Consumer;

import dev.toolcall.mcp.client.McpServerSettings.Http;
import dev.toolcall.mcp.client.McpServerSettings.Stdio;
import io.modelcontextprotocol.client.McpAsyncClient;
import io.modelcontextprotocol.client.transport.HttpClientStreamableHttpTransport;
import io.modelcontextprotocol.json.McpJsonMapper;
import io.modelcontextprotocol.json.TypeRef;
import io.modelcontextprotocol.json.jackson3.JacksonMcpJsonMapper;
import io.modelcontextprotocol.spec.McpClientSession;
import io.modelcontextprotocol.spec.McpClientSession.NotificationHandler;
import io.modelcontextprotocol.spec.McpClientTransport;
import io.modelcontextprotocol.spec.McpError;
import io.modelcontextprotocol.spec.McpSchema;
import io.modelcontextprotocol.spec.McpTransportSessionNotFoundException;
import org.jspecify.annotations.Nullable;
import reactor.core.publisher.Mono;
import reactor.core.publisher.Sinks;
import reactor.util.context.Context;
import tools.jackson.databind.DeserializationFeature;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.json.JsonMapper;

import org.springframework.util.Assert;

/**
 * One session with a server, from its handshake to its loss. It uses the SDK's session
 * and reads replies as plain JSON, since the SDK's typed client fails a whole reply over
 * one unknown kind of content, and follows an endless list of pages for ever.
 */
final class McpConnection {

	static final int MAX_MESSAGE_BYTES = 32 * 1024 * 1024;

	private static final int MAX_PAGES = 2000;

	private static final Duration PING_TIMEOUT = Duration.ofSeconds(10);

	private static final Duration CLOSE_TIMEOUT = Duration.ofSeconds(4);

	/** The session needs a value, but each request here has a limit of its own. */
	private static final Duration NO_TIMEOUT = Duration.ofDays(365);

	private static final TypeRef<JsonNode> JSON = new TypeRef<>() {
	};

	// Decimals pass through without rounding.
	private static final McpJsonMapper MAPPER = new JacksonMcpJsonMapper(
			JsonMapper.builder().enable(DeserializationFeature.USE_BIG_DECIMAL_FOR_FLOATS).build());

	private static final List<String> IGNORED_NOTIFICATIONS = List.of("message", "progress", "cancelled",
			"resources/list_changed", "resources/updated", "prompts/list_changed");

	private final McpServerSettings server;

	private final Consumer<Event> events;

	private final AtomicBoolean lost = new AtomicBoolean();

	private final Sinks.One<Throwable> loss = Sinks.one();

	private final Set<Sinks.Empty<Void>> calls = ConcurrentHashMap.newKeySet();

	private final CancellingTransport transport;

	private final McpClientSession session;

	private volatile Context protocol = Context.empty();

	private boolean hasTools;

	McpConnection(McpServerSettings server, Consumer<Event> events) throws IOException {
		this.server = server;
		this.events = events;
		this.transport = new CancellingTransport((server.endpoint() instanceof Stdio stdio)
				? new ProcessTransport(server, stdio, MAPPER, this::lose) : http((Http) server.endpoint()),
				() -> events.accept(Event.IN_DOUBT));
		Map<String, NotificationHandler> notifications = new HashMap<>();
		IGNORED_NOTIFICATIONS.forEach((name) -> notifications.put("notifications/" + name, (params) -> Mono.empty()));
		notifications.put(McpSchema.METHOD_NOTIFICATION_TOOLS_LIST_CHANGED,
				(params) -> Mono.fromRunnable(() -> events.accept(Event.TOOLS_CHANGED)));
		this.session = new McpClientSession(NO_TIMEOUT, this.transport,
				Map.of(McpSchema.METHOD_PING, (params) -> Mono.just(Map.of())), notifications, (connect) -> connect);
	}

	private McpClientTransport http(Http http) {
		String url = http.url().toString();
		McpClientTransport transport = HttpClientStreamableHttpTransport.builder(url)
			.endpoint(url)
			.jsonMapper(MAPPER)
			.connectTimeout(this.server.timeout())
			.maxResponseSize(MAX_MESSAGE_BYTES)
			.addAsyncHttpRequestCustomizer((request, method, uri, body, context) -> {
				http.headers().forEach(request::setHeader);
				return Mono.just(request);
			})
			.build();
		transport.setExceptionHandler((ex) -> {
			if (ex instanceof McpTransportSessionNotFoundException) {
				lose(new IOException("it no longer knows this session"));
			}
			else {
				this.events.accept(Event.IN_DOUBT);
			}
		});
		return transport;
	}

	/** Shake hands, and wait for it. */
	void initialize() {
		List<String> versions = this.transport.protocolVersions();
		String ownVersion = Objects.requireNonNullElse(getClass().getPackage().getImplementationVersion(), "unknown");
		Map<String, Object> hello = Map.of("protocolVersion", versions.get(versions.size() - 1), "capabilities",
				Map.of(), "clientInfo", Map.of("name", "toolcall", "version", ownVersion));
		// The protocol forbids cancelling this request.
		JsonNode reply = await(this.session.sendRequest(McpSchema.METHOD_INITIALIZE, hello, JSON),
				this.server.timeout(), "the handshake");
		String version = reply.path("protocolVersion").asString("");
		Assert.state(versions.contains(version),
				() -> "it speaks protocol version '" + version + "', and the SDK only " + versions);
		this.protocol = Context.of(McpAsyncClient.NEGOTIATED_PROTOCOL_VERSION, version);
		this.hasTools = reply.path("capabilities").hasNonNull("tools");
		await(this.session.sendNotification(McpSchema.METHOD_NOTIFICATION_INITIALIZED, null)
			.contextWrite(this.protocol)
			.thenReturn(reply), this.server.timeout(), "the handshake");
	}

	/** Return the tools of every page, having waited for them. */
	List<JsonNode> listTools() {
		if (!this.hasTools) {
			return List.of();
		}
		Mono<List<JsonNode>> pages = request(McpSchema.METHOD_TOOLS_LIST, Map.of()).expand((page) -> {
			String cursor = page.path("nextCursor").asString("");
			return cursor.isEmpty() ? Mono.empty() : request(McpSchema.METHOD_TOOLS_LIST, Map.of("cursor", cursor));
		}).take(MAX_PAGES + 1L).collectList();
		List<JsonNode> received = await(pages, this.server.timeout(), "the request for its tools");
		Assert.state(received.size() <= MAX_PAGES, "its list of tools has more than " + MAX_PAGES + " pages");
		List<JsonNode> tools = new ArrayList<>();
		received.forEach((page) -> page.path("tools").forEach(tools::add));
		return tools;
	}

	/** Wait for a sign of life. A refusal is one too. */
	void ping() {
		Duration limit = (this.server.timeout().compareTo(PING_TIMEOUT) < 0) ? this.server.timeout() : PING_TIMEOUT;
		Mono<Boolean> answered = request(McpSchema.METHOD_PING, null).hasElement().onErrorReturn(McpError.class, true);
		await(answered, limit, "a ping");
	}

	/** Call a tool. The caller limits the time, and cancels. */
	Mono<JsonNode> call(String tool, JsonNode arguments) {
		return Mono.using(this::beginCall,
				(call) -> untilLost(request(McpSchema.METHOD_TOOLS_CALL, Map.of("name", tool, "arguments", arguments))),
				(call) -> {
					this.calls.remove(call);
					call.tryEmitEmpty();
				});
	}

	private Sinks.Empty<Void> beginCall() {
		Sinks.Empty<Void> call = Sinks.empty();
		this.calls.add(call);
		return call;
	}

	/** End the session: whatever waits for the server fails with this cause. */
	void lose(Throwable cause) {
		if (this.lost.compareAndSet(false, true)) {
			this.loss.tryEmitValue(cause);
			this.events.accept(Event.IN_DOUBT);
		}
	}

	boolean isLost() {
		return this.lost.get();
	}

	/** Release the process or the server's session, and wait for it. */
	void close() {
		lose(new IOException("the connection was closed"));
		this.transport.closeGracefully().contextWrite(this.protocol).timeout(CLOSE_TIMEOUT).onErrorComplete().block();
	}

	private Mono<JsonNode> request(String method, @Nullable Object params) {
		return this.transport.cancellable(this.session.sendRequest(method, params, JSON)).contextWrite(this.protocol);
	}

	private <T> T await(Mono<T> reply, Duration limit, String what) {
		// A server with one thread answers only after the calls that it has begun.
		Mono<Void> begun = Mono.when(this.calls.stream().map(Sinks.Empty::asMono).toList());
		Mono<T> limited = reply.timeout(begun.then(Mono.delay(limit)), Mono
			.error(() -> new TimeoutException("it did not answer " + what + " within " + limit.toMillis() + " ms")));
		return Objects.requireNonNull(untilLost(limited).block(), "it gave an empty reply");
	}

	private <T> Mono<T> untilLost(Mono<T> reply) {
		return Mono.firstWithSignal(this.loss.asMono().flatMap(Mono::<T>error), reply);
	}

	/**
	 * What the owner of a connection must attend to.
	 */
	enum Event {

		/** The server's list of tools has changed. */
		TOOLS_CHANGED,

		/** Something failed, and the server may be gone. */
		IN_DOUBT

	}

}
