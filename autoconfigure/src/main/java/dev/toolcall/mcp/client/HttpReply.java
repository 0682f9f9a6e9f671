package dev.toolcall.mcp.client;

import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Flow;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Function;

import reactor.adapter.JdkFlowAdapter;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;

import org.springframework.core.ResolvableType;
import org.springframework.core.io.buffer.DataBuffer;
import org.springframework.core.io.buffer.DataBufferUtils;
import org.springframework.core.io.buffer.DefaultDataBufferFactory;
import org.springframework.http.HttpHeaders;
import org.springframework.http.MediaType;
import org.springframework.http.ReactiveHttpInputMessage;
import org.springframework.http.codec.ServerSentEvent;
import org.springframework.http.codec.ServerSentEventHttpMessageReader;
import org.springframework.util.StringUtils;

/**
 * A reply of the JDK's HTTP client, read with Spring's decoders. Cancelling closes its
 * connection, which it does not through WebClient's connector for that client.
 */
final class HttpReply implements ReactiveHttpInputMessage {

	private static final ResolvableType EVENT = ResolvableType.forClassWithGenerics(ServerSentEvent.class,
			String.class);

	private final HttpResponse<Flow.Publisher<List<ByteBuffer>>> response;

	private final HttpHeaders headers = new HttpHeaders();

	private HttpReply(HttpResponse<Flow.Publisher<List<ByteBuffer>>> response) {
		this.response = response;
		response.headers().map().forEach(this.headers::addAll);
	}

	/** Send a request. Whoever gets the reply must read its body. */
	@SuppressWarnings("FutureReturnValueIgnored")
	static Mono<HttpReply> to(HttpRequest request, HttpClient client) {
		return Mono.create((sink) -> {
			AtomicBoolean settled = new AtomicBoolean();
			var sent = client.sendAsync(request, HttpResponse.BodyHandlers.ofPublisher());
			sink.onCancel(() -> {
				if (settled.compareAndSet(false, true)) {
					sent.cancel(true);
				}
			});
			sent.whenComplete((response, failure) -> {
				boolean wanted = settled.compareAndSet(false, true);
				if (response != null && wanted) {
					sink.success(new HttpReply(response));
				}
				else if (response != null) {
					new HttpReply(response).getBody().onErrorComplete().subscribe().dispose();
				}
				else if (wanted) {
					sink.error(failure);
				}
			});
		});
	}

	int status() {
		return this.response.statusCode();
	}

	boolean isEventStream() {
		return StringUtils.startsWithIgnoreCase(this.headers.getFirst(HttpHeaders.CONTENT_TYPE),
				MediaType.TEXT_EVENT_STREAM_VALUE);
	}

	Flux<ServerSentEvent<?>> events() {
		ServerSentEventHttpMessageReader reader = new ServerSentEventHttpMessageReader();
		reader.setMaxInMemorySize(McpConnection.MAX_MESSAGE_BYTES);
		return reader.read(EVENT, this, Map.of()).map((event) -> (ServerSentEvent<?>) event);
	}

	Mono<String> text() {
		return DataBufferUtils.join(getBody(), McpConnection.MAX_MESSAGE_BYTES)
			.map((whole) -> whole.toString(StandardCharsets.UTF_8))
			.defaultIfEmpty("");
	}

	@Override
	public HttpHeaders getHeaders() {
		return this.headers;
	}

	@Override
	public Flux<DataBuffer> getBody() {
		return Flux.defer(() -> {
			AtomicBoolean cancelled = new AtomicBoolean();
			// The client reports a cancellation as a failure, which nobody is left to
			// hear.
			return JdkFlowAdapter.flowPublisherToFlux(this.response.body())
				.onErrorComplete((ex) -> cancelled.get())
				.doOnCancel(() -> cancelled.set(true))
				.flatMapIterable(Function.identity())
				.map(DefaultDataBufferFactory.sharedInstance::wrap);
		});
	}

}
