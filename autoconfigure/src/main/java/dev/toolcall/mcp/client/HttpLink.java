package dev.toolcall.mcp.client;

import java.net.ConnectException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpConnectTimeoutException;
import java.nio.channels.UnresolvedAddressException;
import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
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
import reactor.core.scheduler.Schedulers;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.MissingNode;
import tools.jackson.databind.node.ObjectNode;

import org.springframework.core.NestedExceptionUtils;
import org.springframework.core.ParameterizedTypeReference;
import org.springframework.http.HttpMethod;
import org.springframework.http.MediaType;
import org.springframework.http.client.reactive.JdkClientHttpConnector;
import org.springframework.http.codec.ServerSentEvent;
import org.springframework.util.StringUtils;
import org.springframework.web.reactive.function.client.ClientResponse;
import org.springframework.web.reactive.function.client.WebClient;

/**
 * Streamable HTTP. The SDK's transport does not tell a request that was turned away from
 * one that may have run, and ends the session over one failed request.
 */
final class HttpLink implements ServerLink {

	static final String SESSION = "Mcp-Session-Id";

	private static final ParameterizedTypeReference<ServerSentEvent<String>> EVENTS = new ParameterizedTypeReference<>() {
	};

	/** Time-outs and proxies give these after a request has been passed on. */
	private static final Set<Integer> NO_REFUSALS = Set.of(303, 408, 499);

	/** A stream that may end by itself leaves its connection for the next request. */
	private static final Duration LINGER = Duration.ofSeconds(1);

	private static final Duration DEFAULT_RETRY = Duration.ofSeconds(1);

	private static final Duration SHORTEST_RETRY = Duration.ofMillis(50);

	private final URI url;

	private final Listener listener;

	private final WebClient client;

	HttpLink(URI url, Duration connectTimeout, Listener listener) {
		this.url = url;
		this.listener = listener;
		HttpClient http = HttpClient.newBuilder()
			.version(HttpClient.Version.HTTP_1_1)
			.connectTimeout(connectTimeout)
			.build();
		this.client = WebClient.builder()
			.clientConnector(new JdkClientHttpConnector(http))
			.codecs((codecs) -> codecs.defaultCodecs().maxInMemorySize(McpConnection.MAX_MESSAGE_BYTES))
			.build();
	}

	@Override
	public Mono<Reply> send(ObjectNode message, Map<String, String> headers) {
		return Mono.defer(() -> {
			ReplyStream stream = new ReplyStream(headers);
			Flux<JsonNode> posted = request(HttpMethod.POST, headers).contentType(MediaType.APPLICATION_JSON)
				.bodyValue(JsonRpc.MAPPER.writeValueAsBytes(message))
				.exchangeToFlux(stream::read)
				.onErrorMap(HttpLink::classify);
			if (!message.has("method") || !message.has("id")) {
				return posted.then(Mono.empty());
			}
			return first(stream.resuming(posted).filter((response) -> answers(response, message)))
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
		return request(HttpMethod.GET, headers).exchangeToFlux(new ReplyStream(headers)::read)
			.onErrorMap(HttpLink::classify)
			.then();
	}

	@Override
	public Mono<Void> close(Mono<Map<String, String>> headers) {
		return headers.filter((sent) -> sent.containsKey(SESSION))
			.flatMap((sent) -> request(HttpMethod.DELETE, sent).exchangeToMono(ClientResponse::releaseBody));
	}

	private WebClient.RequestBodySpec request(HttpMethod method, Map<String, String> headers) {
		return this.client.method(method)
			.uri(this.url)
			.accept(MediaType.APPLICATION_JSON, MediaType.TEXT_EVENT_STREAM)
			.headers((sent) -> headers.forEach(sent::set));
	}

	/** Always a new exception, since WebClient attaches the URL to those that it sees. */
	private static ServerFailure classify(Throwable thrown) {
		if (thrown instanceof ServerFailure known) {
			return new ServerFailure(known);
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

		ReplyStream(Map<String, String> headers) {
			this.headers = headers;
			this.sessionId = headers.get(SESSION);
		}

		/** Return the responses in a reply, and pass its other messages on. */
		Flux<JsonNode> read(ClientResponse response) {
			Mono<JsonNode> body = Mono.defer(() -> response.bodyToMono(byte[].class))
				.map((bytes) -> JsonRpc.parse(new String(bytes, StandardCharsets.UTF_8)));
			if (!response.statusCode().is2xxSuccessful()) {
				return body.onErrorComplete()
					.defaultIfEmpty(MissingNode.getInstance())
					.flatMapMany((json) -> Flux.error(failure(response.statusCode().value(), json.path("error"))));
			}
			response.headers().header(SESSION).stream().findFirst().ifPresent((id) -> this.sessionId = id);
			boolean events = response.headers()
				.contentType()
				.filter(MediaType.TEXT_EVENT_STREAM::equalsTypeAndSubtype)
				.isPresent();
			return (events ? response.bodyToFlux(EVENTS).map(this::data) : body.flux()).filter(this::isResponse);
		}

		private JsonNode data(ServerSentEvent<String> event) {
			String id = event.id();
			Duration retry = event.retry();
			this.lastEventId = StringUtils.hasText(id) ? id : this.lastEventId;
			this.retry = (retry != null && retry.compareTo(SHORTEST_RETRY) > 0) ? retry
					: (retry != null) ? SHORTEST_RETRY : this.retry;
			return JsonRpc.parse(Objects.requireNonNullElse(event.data(), ""));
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

		private ServerFailure failure(int status, JsonNode error) {
			if (status >= 500 || NO_REFUSALS.contains(status)) {
				return new ServerFailure(Kind.BROKEN, "it failed with HTTP status " + status, status, error);
			}
			// Many servers say with a 400 what the protocol has a 404 for.
			boolean forgotten = status == 404
					|| (status == 400 && error.toString().toLowerCase(Locale.ROOT).contains("session"));
			if (forgotten && this.headers.containsKey(SESSION)) {
				return new ServerFailure(Kind.EXPIRED, "it no longer knows this session");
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
			Flux<JsonNode> again = Flux
				.defer(() -> Mono.delay(this.retry)
					.thenMany(request(HttpMethod.GET, headersNow())
						.header("Last-Event-ID", String.valueOf(this.lastEventId))
						.exchangeToFlux(this::read)))
				// Whatever befalls this request, the first one was taken.
				.onErrorMap((ex) -> new ServerFailure(Kind.BROKEN,
						"its reply broke off, and then " + classify(ex).getMessage()))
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
