package dev.toolcall.model.http;

import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.atomic.AtomicBoolean;

import dev.toolcall.model.ModelEvent;
import dev.toolcall.model.http.HttpFailures.Failure;
import dev.toolcall.model.wire.Codec;
import dev.toolcall.model.wire.RequestBody;
import io.netty.buffer.ByteBuf;
import org.jspecify.annotations.Nullable;
import org.reactivestreams.Subscription;
import reactor.core.CoreSubscriber;
import reactor.core.Disposable;
import reactor.core.Disposables;
import reactor.core.publisher.Flux;
import reactor.core.publisher.FluxSink;
import reactor.core.publisher.Operators;
import reactor.util.context.Context;

import org.springframework.http.HttpHeaders;
import org.springframework.web.reactive.function.client.WebClientResponseException;

/**
 * Sends a request once, and passes on its reply's events. It reads only while they are
 * wanted, so a slow subscriber slows the server. This is one subscriber and not a chain
 * of operators, since every chunk of a stream passes through it.
 *
 * @param <B> the sender's buffers
 */
final class Attempt<B> implements CoreSubscriber<B> {

	/**
	 * How long a body may stay open after its last event, so its connection is reused.
	 */
	private static final Duration LINGER = Duration.ofMillis(250);

	private final Transport transport;

	private final Sender<B> sender;

	private final RequestHeaders sent;

	private final Codec.Encoded request;

	private final boolean stream;

	private final FluxSink<ModelEvent> sink;

	private final Listener listener;

	private final Silence silence = new Silence(() -> end(new TimeoutException()));

	/** How to stop, which changes once the request has a connection. */
	private final Disposable.Swap stopping = Disposables.swap();

	private volatile Subscription subscription = Operators.emptySubscription();

	/** Whether the body has ended by itself, which leaves its connection fit for use. */
	private volatile boolean terminated;

	/** Whether more of the body has been asked for, or cannot be yet. */
	private final AtomicBoolean reading = new AtomicBoolean(true);

	private volatile boolean unbounded;

	private HttpHeaders received = HttpHeaders.EMPTY;

	private @Nullable BodyDecoder decoder;

	private boolean emitted;

	private boolean ended;

	Attempt(Transport transport, Sender<B> sender, RequestHeaders sent, Codec.Encoded request, boolean stream,
			FluxSink<ModelEvent> sink, Listener listener) {
		this.transport = transport;
		this.sender = sender;
		this.sent = sent;
		this.request = request;
		this.stream = stream;
		this.sink = sink;
		this.listener = listener;
	}

	void send() {
		this.sender.post(this).subscribe(this);
	}

	RequestHeaders headers() {
		return this.sent;
	}

	/**
	 * Note that the request is about to be written, and return its body.
	 * @param nativeRequest the request, as the underlying client has it
	 */
	RequestBody connected(Object nativeRequest) {
		NettyConnections.refuseRedirect(nativeRequest);
		this.stopping.replace(NettyConnections.hangUp(nativeRequest, () -> this.subscription.cancel()));
		this.silence.allow(this.transport.readTimeout());
		return this.request.body();
	}

	/** Return the body in slices. A slow upload is no silence, as long as it moves. */
	Flux<ByteBuffer> upload() {
		return Flux.fromIterable(this.request.body().slices()).doOnNext((slice) -> this.silence.heard());
	}

	/** Note the response's head. */
	synchronized void answered(int status, HttpHeaders headers) {
		this.silence.heard();
		this.received = headers;
		this.decoder = new BodyDecoder(this.request, this.stream, status, this.transport.maxResponseSize(),
				failures(status));
	}

	/** Ask for more of the body, if more events are wanted. */
	void pull() {
		long wanted = this.sink.requestedFromDownstream();
		if (wanted > 0 && this.reading.compareAndSet(false, true)) {
			this.unbounded = wanted == Long.MAX_VALUE;
			this.subscription.request(this.unbounded ? Long.MAX_VALUE : 1);
		}
	}

	/** Give up whatever is left of the exchange, from any thread. */
	void stop() {
		this.silence.dispose();
		if (!this.terminated) {
			this.stopping.dispose();
		}
	}

	@Override
	public void onSubscribe(Subscription subscription) {
		this.subscription = subscription;
		if (this.stopping.replace(subscription::cancel)) {
			subscription.request(1);
		}
	}

	@Override
	public void onNext(B buffer) {
		try {
			if (!read(this.sender.bytes(buffer))) {
				end(null);
			}
		}
		catch (RuntimeException ex) {
			end(ex);
		}
		finally {
			this.sender.release(buffer);
		}
		if (!this.unbounded) {
			this.reading.set(false);
			pull();
		}
	}

	/** Return whether the reply is sound so far. */
	private synchronized boolean read(ByteBuf bytes) {
		BodyDecoder body = this.decoder;
		if (this.ended || body == null) {
			return true;
		}
		boolean whole = body.isEnded();
		emit(body.read(bytes));
		if (!body.isEnded()) {
			this.silence.heard();
		}
		else if (!whole) {
			this.silence.allow(LINGER);
		}
		return body.failure() == null;
	}

	@Override
	public void onError(Throwable thrown) {
		// Not as terminated: a filter may fail with the response unread.
		end(thrown);
	}

	@Override
	public void onComplete() {
		this.terminated = true;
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

	/** Told once how an attempt ended, unless it was cancelled. */
	@FunctionalInterface
	interface Listener {

		void ended(@Nullable Failure failure, HttpHeaders received, boolean emitted);

	}

}
