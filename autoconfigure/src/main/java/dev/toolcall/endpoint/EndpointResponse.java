package dev.toolcall.endpoint;

import java.nio.charset.StandardCharsets;
import java.time.Duration;

import dev.toolcall.Internal;
import org.jspecify.annotations.Nullable;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Sinks;

import org.springframework.http.HttpHeaders;
import org.springframework.http.HttpStatus;
import org.springframework.http.HttpStatusCode;
import org.springframework.http.MediaType;

/**
 * A reply: whole, or a stream of server-sent events. Its bytes are written as they are,
 * whatever converters the application has.
 */
@Internal
public final class EndpointResponse {

	private static final byte[] HEARTBEAT = ":\n\n".getBytes(StandardCharsets.UTF_8);

	private final HttpStatusCode status;

	private final HttpHeaders headers = new HttpHeaders();

	private final byte[] body;

	private final @Nullable Flux<byte[]> stream;

	private EndpointResponse(HttpStatusCode status, byte[] body, @Nullable Flux<byte[]> stream) {
		this.status = status;
		this.body = body;
		this.stream = stream;
		this.headers.setCacheControl("no-store");
	}

	public static EndpointResponse empty(HttpStatusCode status) {
		return new EndpointResponse(status, new byte[0], null);
	}

	public static EndpointResponse of(HttpStatusCode status, MediaType type, byte[] body) {
		return new EndpointResponse(status, body, null).header(HttpHeaders.CONTENT_TYPE, type.toString())
			.header(HttpHeaders.CONTENT_LENGTH, String.valueOf(body.length));
	}

	/**
	 * Create a stream, which no time limit of the server's cuts.
	 * @param data each event's data, on one line; cancelled when the client has gone
	 * @param heartbeat the time between comments, which keep proxies from closing the
	 * stream. On MVC only a write shows that the client has gone.
	 */
	public static EndpointResponse events(Flux<String> data, Duration heartbeat) {
		Flux<byte[]> beats = Flux.interval(Duration.ZERO, heartbeat).onBackpressureDrop().map((tick) -> HEARTBEAT);
		Flux<byte[]> stream = Flux.defer(() -> {
			Sinks.Empty<Void> end = Sinks.empty();
			return Flux.merge(1, data.map((line) -> ("data: " + line + "\n\n").getBytes(StandardCharsets.UTF_8))
				.doOnComplete(end::tryEmitEmpty), beats.takeUntilOther(end.asMono()));
		});
		return new EndpointResponse(HttpStatus.OK, new byte[0], stream)
			.header(HttpHeaders.CONTENT_TYPE, MediaType.TEXT_EVENT_STREAM_VALUE)
			.header("X-Accel-Buffering", "no");
	}

	/** Set a header, and return this response. */
	public EndpointResponse header(String name, String value) {
		this.headers.set(name, value);
		return this;
	}

	HttpStatusCode status() {
		return this.status;
	}

	HttpHeaders headers() {
		return this.headers;
	}

	byte[] body() {
		return this.body;
	}

	@Nullable Flux<byte[]> stream() {
		return this.stream;
	}

}
