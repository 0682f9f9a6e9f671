package dev.toolcall.model.http;

import java.time.Duration;
import java.util.List;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.atomic.AtomicBoolean;

import dev.toolcall.model.ModelEvent;
import dev.toolcall.model.http.HttpFailures.Failure;
import dev.toolcall.model.wire.Codec;
import dev.toolcall.model.wire.RequestBody;
import org.jspecify.annotations.Nullable;
import org.reactivestreams.Subscription;
import reactor.core.Disposable;
import reactor.core.Disposables;
import reactor.core.publisher.BaseSubscriber;
import reactor.core.publisher.Flux;
import reactor.core.publisher.FluxSink;
import reactor.core.publisher.Mono;
import reactor.util.context.Context;

import org.springframework.core.io.buffer.DataBuffer;
import org.springframework.core.io.buffer.DataBufferUtils;
import org.springframework.http.HttpHeaders;
import org.springframework.http.client.reactive.ClientHttpRequest;
import org.springframework.web.reactive.function.client.ClientResponse;
import org.springframework.web.reactive.function.client.WebClientResponseException;

/**
 * Sends a request once, and passes on its reply's events. It reads only while they are
 * wanted, so a slow subscriber slows the server. This is one subscriber and not a chain
 * of operators, since every chunk of a stream passes through it.
 */
final class Attempt extends BaseSubscriber<DataBuffer> {

	/**
	 * How long a body may stay open after its last event, so its connection is reused.
	 */
	private static final Duration LINGER = Duration.ofMillis(250);

	private final Transport transport;

	private final RequestHeaders sent;

	private final Codec.Encoded request;

	private final boolean stream;

	private final FluxSink<ModelEvent> sink;

	private final Listener listener;

	private final Silence silence = new Silence(() -> end(new TimeoutException()));

	/** How to stop, which changes once the request has a connection. */
	private final Disposable.Swap stopping = Disposables.swap();

	/** Whether more of the body has been asked for, or cannot be yet. */
	private final AtomicBoolean reading = new AtomicBoolean(true);

	private volatile boolean unbounded;

	private HttpHeaders received = HttpHeaders.EMPTY;

	private @Nullable BodyDecoder decoder;

	private boolean emitted;

	private boolean ended;

	Attempt(Transport transport, RequestHeaders sent, Codec.Encoded request, boolean stream, FluxSink<ModelEvent> sink,
			Listener listener) {
		this.transport = transport;
		this.sent = sent;
		this.request = request;
		this.stream = stream;
		this.sink = sink;
		this.listener = listener;
		this.stopping.replace(this);
	}

	void send() {
		this.transport.client()
			.post()
			.uri(this.transport.endpoint().uri())
			.headers(this.sent::addTo)
			.body((message, context) -> write(message))
			.exchangeToFlux(this::open)
			.doOnDiscard(DataBuffer.class, Attempt::release)
			// Reactor would log an error that reached a cancelled subscriber.
			.doOnError(this::end)
			.onErrorComplete()
			.subscribe(this);
	}

	private Mono<Void> write(ClientHttpRequest message) {
		RequestBody body = this.request.body();
		NettyConnections.refuseRedirect(message);
		this.stopping.replace(NettyConnections.hangUp(message, this));
		message.getHeaders().setContentLength(body.size());
		if (body.hasFiles()) {
			this.silence.allow(this.transport.readTimeout());
			// A slow upload is no silence, as long as it moves.
			return message.writeWith(Flux.fromIterable(body.slices()).map((slice) -> {
				this.silence.heard();
				return message.bufferFactory().wrap(slice);
			}));
		}
		return message.writeWith(Mono.fromSupplier(() -> {
			this.silence.allow(this.transport.readTimeout());
			return body.writeTo(message.bufferFactory().allocateBuffer(body.size()));
		}));
	}

	private synchronized Flux<DataBuffer> open(ClientResponse response) {
		int status = response.statusCode().value();
		this.silence.heard();
		this.received = response.headers().asHttpHeaders();
		this.decoder = new BodyDecoder(this.request, this.stream, status, this.transport.maxResponseSize(),
				failures(status));
		return response.body((message, context) -> message.getBody());
	}

	/** Ask for more of the body, if more events are wanted. */
	void pull() {
		long wanted = this.sink.requestedFromDownstream();
		if (wanted > 0 && this.reading.compareAndSet(false, true)) {
			this.unbounded = wanted == Long.MAX_VALUE;
			request(this.unbounded ? Long.MAX_VALUE : 1);
		}
	}

	/** Give up whatever is left of the exchange, from any thread. */
	void stop() {
		this.silence.dispose();
		if (!isDisposed()) {
			this.stopping.dispose();
		}
	}

	@Override
	protected void hookOnSubscribe(Subscription subscription) {
		request(1);
	}

	@Override
	protected void hookOnNext(DataBuffer buffer) {
		boolean failed;
		synchronized (this) {
			BodyDecoder body = this.decoder;
			if (this.ended || body == null) {
				release(buffer);
				return;
			}
			boolean whole = body.isEnded();
			emit(body.read(buffer));
			failed = body.failure() != null;
			if (!body.isEnded()) {
				this.silence.heard();
			}
			else if (!whole) {
				this.silence.allow(LINGER);
			}
		}
		if (failed) {
			end(null);
		}
		else if (!this.unbounded) {
			this.reading.set(false);
			pull();
		}
	}

	@Override
	protected void hookOnComplete() {
		end(null);
	}

	@Override
	public Context currentContext() {
		return Context.of(this.sink.contextView());
	}

	private void end(@Nullable Throwable thrown) {
		Failure failure;
		synchronized (this) {
			if (this.ended) {
				return;
			}
			this.ended = true;
			failure = (this.decoder != null) ? conclude(this.decoder, thrown) : unanswered(thrown);
		}
		stop();
		if (!this.sink.isCancelled()) {
			this.listener.ended(failure, this.received, this.emitted);
		}
	}

	private @Nullable Failure conclude(BodyDecoder body, @Nullable Throwable thrown) {
		if (thrown != null) {
			body.broke(thrown);
		}
		emit(body.end());
		return body.failure();
	}

	private Failure unanswered(@Nullable Throwable thrown) {
		if (thrown instanceof WebClientResponseException refusal && refusal.getStatusCode().isError()) {
			// One of the application's filters has read the response.
			int status = refusal.getStatusCode().value();
			this.received = refusal.getHeaders();
			return failures(status).reported(ErrorReport.of(status, refusal.getResponseBodyAsString()));
		}
		return (thrown != null) ? failures(0).broken(thrown) : failures(0).endedEarly();
	}

	private void emit(List<ModelEvent> events) {
		for (int i = 0; i < events.size(); i++) {
			this.emitted = true;
			this.sink.next(events.get(i));
		}
	}

	private HttpFailures failures(int status) {
		return new HttpFailures(this.transport, this.sent, status, this.received);
	}

	// A direct method reference would bind to a superclass that Spring 7.0 does not have.
	private static void release(DataBuffer buffer) {
		DataBufferUtils.release(buffer);
	}

	/** Told once how an attempt ended, unless it was cancelled. */
	@FunctionalInterface
	interface Listener {

		void ended(@Nullable Failure failure, HttpHeaders received, boolean emitted);

	}

}
