package dev.toolcall.mcp.client;

import java.net.ConnectException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpConnectTimeoutException;
import java.net.http.HttpRequest;
import java.nio.channels.UnresolvedAddressException;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Consumer;

import javax.net.ssl.SSLHandshakeException;

import dev.toolcall.mcp.client.ServerFailure.Kind;
import dev.toolcall.mcp.wire.JsonRpc;
import dev.toolcall.mcp.wire.Mcp;
import dev.toolcall.mcp.wire.MirroredHeaders;
import org.jspecify.annotations.Nullable;
import reactor.core.Disposable;
import reactor.core.Disposables;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;
import reactor.core.publisher.Sinks;
import reactor.core.scheduler.Schedulers;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.MissingNode;
import tools.jackson.databind.node.ObjectNode;

import org.springframework.core.NestedExceptionUtils;
import org.springframework.http.HttpHeaders;
import org.springframework.http.MediaType;
import org.springframework.http.codec.ServerSentEvent;
import org.springframework.util.StringUtils;

/**
 * Streamable HTTP. The SDK's transport does not tell a request that was turned away from
 * one that may have run, and ends the session over one failed request.
 */
final class HttpLink implements ServerLink {

	static final String SESSION = "Mcp-Session-Id";

	/** These turn a request away, whatever their body says. */
	private static final Set<Integer> REFUSALS = Set.of(401, 403, 429);

	/** Time-outs and proxies give these after a request has been passed on. */
	private static final Set<Integer> NO_REFUSALS = Set.of(303, 408, 499);

	/** A stream that may end by itself leaves its connection for the next request. */
	private static final Duration LINGER = Duration.ofSeconds(1);

	private static final Duration DEFAULT_RETRY = Duration.ofSeconds(1);

	private static final Duration SHORTEST_RETRY = Duration.ofMillis(50);

	private final URI url;

	private final Listener listener;

	private final HttpClient client;

	/** By id. Some servers answer a POST with 202, and reply on the stream of the GET. */
	private final Map<String, Sinks.One<JsonNode>> unanswered = new ConcurrentHashMap<>();

	private final AtomicInteger openStreams = new AtomicInteger();

	HttpLink(URI url, Duration connectTimeout, Listener listener) {
		this.url = url;
		this.listener = listener;
		this.client = HttpClient.newBuilder()
			.version(HttpClient.Version.HTTP_1_1)
			.connectTimeout(connectTimeout)
			.build();
	}

	@Override
	public Mono<Reply> send(ObjectNode message, Map<String, String> headers) {
		return Mono.defer(() -> {
			ReplyStream stream = new ReplyStream(headers);
			Flux<JsonNode> posted = stream.exchange("POST", headers, message);
			if (!message.has("method") || !message.has("id")) {
				return posted.then(Mono.empty());
			}
			String id = message.path("id").asString();
			Sinks.One<JsonNode> aside = Sinks.one();
			this.unanswered.put(id, aside);
			Mono<JsonNode> later = Mono
				.defer(() -> (stream.onlyAccepted && this.openStreams.get() > 0) ? aside.asMono() : Mono.empty());
			return first(stream.resuming(posted).filter((response) -> answers(response, message)).switchIfEmpty(later))
				.doFinally((signal) -> this.unanswered.remove(id))
				.map((response) -> new Reply(response, stream.sessionId));
		});
	}

	/** An error for a request that could not be read has no id. */
	private static boolean answers(JsonNode response, JsonNode request) {
		return !response.hasNonNull("id") || response.path("id").asString("").equals(request.path("id").asString());
	}

	private static Mono<JsonNode> first(Flux<JsonNode> responses) {
		return Mono.create((sink) -> {
			AtomicBoolean ended = new AtomicBoolean();
			Disposable.Swap reading = Disposables.swap();
			Consumer<Throwable> fail = (ex) -> {
				if (ended.compareAndSet(false, true)) {
					sink.error(ex);
				}
			};
			sink.onCancel(() -> {
				if (ended.compareAndSet(false, true)) {
					reading.dispose();
				}
			});
			reading.update(responses.subscribe((response) -> {
				if (ended.compareAndSet(false, true)) {
					Schedulers.parallel().schedule(reading::dispose, LINGER.toMillis(), TimeUnit.MILLISECONDS);
					sink.success(response);
				}
			}, fail, () -> fail.accept(new ServerFailure(Kind.BROKEN, "it gave no answer"))));
		});
	}

	@Override
	public Mono<Void> listen(Map<String, String> headers) {
		return new ReplyStream(headers).exchange("GET", headers, null).doOnNext((response) -> {
			Sinks.One<JsonNode> waiting = this.unanswered.get(response.path("id").asString(""));
			if (waiting != null) {
				waiting.tryEmitValue(response);
			}
		}).doFirst(this.openStreams::incrementAndGet).doFinally((signal) -> this.openStreams.decrementAndGet()).then();
	}

	@Override
	public Mono<Void> close(Mono<Map<String, String>> headers) {
		return headers.filter((sent) -> sent.containsKey(SESSION))
			.flatMap((sent) -> new ReplyStream(sent).exchange("DELETE", sent, null).then());
	}

	private HttpRequest request(String method, Map<String, String> headers, @Nullable JsonNode body) {
		HttpRequest.Builder request = HttpRequest.newBuilder(this.url)
			.header(HttpHeaders.ACCEPT, "application/json, text/event-stream");
		if (body != null) {
			request.header(HttpHeaders.CONTENT_TYPE, MediaType.APPLICATION_JSON_VALUE);
		}
		headers.forEach(request::setHeader);
		return request
			.method(method,
					(body != null) ? HttpRequest.BodyPublishers.ofByteArray(JsonRpc.MAPPER.writeValueAsBytes(body))
							: HttpRequest.BodyPublishers.noBody())
			.build();
	}

	/**
	 * Some servers give a failure of the work itself a status of 4xx. Its code is their
	 * own, or the one for an internal error: the protocol's others are for refusals.
	 */
	private static boolean isHandlersError(JsonNode response) {
		int code = response.at("/error/code").asInt(JsonRpc.INVALID_REQUEST);
		return response.hasNonNull("id") && (code == JsonRpc.INTERNAL_ERROR || !JsonRpc.isReserved(code));
	}

	private static ServerFailure classify(Throwable thrown) {
		if (thrown instanceof ServerFailure known) {
			return known;
		}
		for (Throwable cause = thrown; cause != null; cause = cause.getCause()) {
			if (cause instanceof ConnectException || cause instanceof HttpConnectTimeoutException
					|| cause instanceof UnresolvedAddressException) {
				return new ServerFailure(Kind.UNSENT, "no connection could be made to it");
			}
			if (cause instanceof SSLHandshakeException) {
				return new ServerFailure(Kind.UNSENT,
						"no secure connection could be made to it: " + cause.getMessage());
			}
		}
		return new ServerFailure(Kind.BROKEN,
				"its connection failed: " + LogText.of(NestedExceptionUtils.getMostSpecificCause(thrown).toString()));
	}

	/**
	 * What comes back for one request, over as many connections as the server likes.
	 */
	private final class ReplyStream {

		private final Map<String, String> headers;

		private volatile @Nullable String sessionId;

		private volatile @Nullable String lastEventId;

		private volatile Duration retry = DEFAULT_RETRY;

		private volatile boolean answered;

		private volatile boolean onlyAccepted;

		ReplyStream(Map<String, String> headers) {
			this.headers = headers;
			this.sessionId = headers.get(SESSION);
		}

		/** Return the responses in a reply, and pass its other messages on. */
		Flux<JsonNode> exchange(String method, Map<String, String> headers, @Nullable JsonNode body) {
			return Mono.defer(() -> HttpReply.to(request(method, headers, body), HttpLink.this.client))
				.flatMapMany(this::read)
				.filter(this::isResponse)
				.onErrorMap(HttpLink::classify);
		}

		private Flux<JsonNode> read(HttpReply reply) {
			if (reply.status() >= 300) {
				return reply.text()
					.onErrorReturn("")
					.flatMapMany((text) -> Flux.error(failure(reply.status(), JsonRpc.parse(text))));
			}
			this.onlyAccepted = reply.status() == 202;
			String named = reply.getHeaders().getFirst(SESSION);
			this.sessionId = (named != null) ? named : this.sessionId;
			return reply.isEventStream() ? reply.events().map(this::data) : reply.text().map(JsonRpc::parse).flux();
		}

		private JsonNode data(ServerSentEvent<?> event) {
			String id = event.id();
			Duration retry = event.retry();
			this.lastEventId = StringUtils.hasText(id) ? id : this.lastEventId;
			this.retry = (retry != null && retry.compareTo(SHORTEST_RETRY) > 0) ? retry
					: (retry != null) ? SHORTEST_RETRY : this.retry;
			return JsonRpc.parse(Objects.toString(event.data(), ""));
		}

		private boolean isResponse(JsonNode message) {
			if (JsonRpc.isResponse(message)) {
				this.answered = true;
				return true;
			}
			ObjectNode response = HttpLink.this.listener.receive(message);
			if (response != null) {
				send(response, headersNow()).onErrorComplete().subscribe();
			}
			return false;
		}

		private ServerFailure failure(int status, JsonNode body) {
			JsonNode error = body.path("error");
			if (status >= 500 || NO_REFUSALS.contains(status)) {
				return new ServerFailure(Kind.BROKEN, "it failed with HTTP status " + status, status, error);
			}
			// Many servers say with a 400 what the protocol has a 404 for.
			boolean forgotten = status == 404 || (status == 400 && ServerFailure.mentionsSession(error));
			if (forgotten && this.headers.containsKey(SESSION)) {
				return new ServerFailure(Kind.EXPIRED, "it no longer knows this session", status, error);
			}
			if (!REFUSALS.contains(status) && isHandlersError(body)) {
				return new ServerFailure(Kind.ERROR, "it answered with an error and HTTP status " + status, status,
						error);
			}
			return (status == 401 || status == 403)
					? new ServerFailure(Kind.REFUSED, "it refused the credentials with HTTP status " + status, status,
							MissingNode.getInstance())
					: new ServerFailure(Kind.REFUSED, "it refused the request with HTTP status " + status, status,
							error);
		}

		/**
		 * In the earlier revisions, a stream with ids can be picked up where it ended.
		 */
		Flux<JsonNode> resuming(Flux<JsonNode> posted) {
			Flux<JsonNode> again = Flux.defer(() -> {
				Map<String, String> headers = headersNow();
				headers.put("Last-Event-ID", String.valueOf(this.lastEventId));
				return Mono.delay(this.retry).thenMany(exchange("GET", headers, null));
			})
				// Whatever befalls this request, the first one was taken.
				.onErrorMap((ex) -> new ServerFailure(Kind.BROKEN, "its reply broke off, and then " + ex.getMessage()))
				.repeat(this::isResumable);
			return posted.onErrorComplete((ex) -> isResumable())
				.concatWith(Flux.defer(() -> isResumable() ? again : Flux.empty()));
		}

		private boolean isResumable() {
			return this.lastEventId != null && !this.answered
					&& !Mcp.STATELESS.equals(this.headers.get(MirroredHeaders.VERSION));
		}

		private Map<String, String> headersNow() {
			Map<String, String> headers = new LinkedHashMap<>(this.headers);
			String sessionId = this.sessionId;
			if (sessionId != null) {
				headers.put(SESSION, sessionId);
			}
			return headers;
		}

	}

}
