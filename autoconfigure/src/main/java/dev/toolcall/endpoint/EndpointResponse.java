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

	/** Between heartbeats, where only a write shows that the client has gone. */
	private static final Duration PROBING = Duration.ofSeconds(1);

	/**
	 * Elsewhere they only keep proxies from closing the stream, and each costs a write.
	 */
	private static final Duration KEEPING_OPEN = Duration.ofSeconds(5);

	private final HttpStatusCode status;

	private final HttpHeaders headers = new HttpHeaders();

	private final byte[] body;

	private final @Nullable Flux<String> events;

	private EndpointResponse(HttpStatusCode status, byte[] body, @Nullable Flux<String> events) {
		this.status = status;
		this.body = body;
		this.events = events;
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
	 */
	public static EndpointResponse events(Flux<String> data) {
		return new EndpointResponse(HttpStatus.OK, new byte[0], data)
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

	/**
	 * Return the events with heartbeats among them, or null for a whole reply.
	 * @param seesClose whether the server learns by itself that a client has gone
	 */
	@Nullable Flux<byte[]> stream(boolean seesClose) {
		if (this.events == null) {
			return null;
		}
		Flux<byte[]> beats = Flux.interval(Duration.ZERO, seesClose ? KEEPING_OPEN : PROBING)
			.onBackpressureDrop()
			.map((tick) -> HEARTBEAT);
		Sinks.Empty<Void> end = Sinks.empty();
		return Flux.merge(1, this.events.map((line) -> ("data: " + line + "\n\n").getBytes(StandardCharsets.UTF_8))
			.doOnComplete(end::tryEmitEmpty), beats.takeUntilOther(end.asMono()));
	}

}
