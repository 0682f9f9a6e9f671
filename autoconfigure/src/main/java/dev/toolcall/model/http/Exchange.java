package dev.toolcall.model.http;

import java.time.Duration;
import java.util.List;
import java.util.function.Function;

import dev.toolcall.model.ModelEvent;
import dev.toolcall.model.ModelException;
import dev.toolcall.model.http.Failures.Failure;
import dev.toolcall.model.wire.Codec;
import dev.toolcall.model.wire.RequestBody;
import org.apache.commons.logging.Log;
import org.apache.commons.logging.LogFactory;
import org.jspecify.annotations.Nullable;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;
import reactor.core.publisher.Sinks;
import reactor.core.scheduler.Schedulers;

import org.springframework.core.io.buffer.DataBuffer;
import org.springframework.core.io.buffer.DataBufferUtils;
import org.springframework.http.HttpHeaders;
import org.springframework.http.ReactiveHttpInputMessage;
import org.springframework.http.client.reactive.ClientHttpRequest;
import org.springframework.util.StringUtils;
import org.springframework.web.reactive.function.BodyExtractor;
import org.springframework.web.reactive.function.client.ClientResponse;
import org.springframework.web.reactive.function.client.WebClientResponseException;

/**
 * One request, with as many attempts as it takes and is allowed.
 */
final class Exchange {

	private static final Log logger = LogFactory.getLog(HttpChatModel.class);

	private static final BodyExtractor<Flux<DataBuffer>, ReactiveHttpInputMessage> BYTES = (message, context) -> message
		.getBody();

	/**
	 * How long a body may stay open after its last event, so its connection is reused.
	 */
	private static final Duration LINGER = Duration.ofMillis(250);

	private final Transport transport;

	private final Codec.Encoded request;

	private final boolean stream;

	private int retries;

	private volatile boolean emitted;

	Exchange(Transport transport, Codec.Encoded request, boolean stream) {
		this.transport = transport;
		this.request = request;
		this.stream = stream;
	}

	Flux<ModelEvent> attempt() {
		BearerTokenSupplier tokens = this.transport.tokens();
		if (tokens == null) {
			return new Attempt(this.transport.headers()).run();
		}
		return Mono.fromCallable(() -> this.transport.headers().withBearer(token(tokens)))
			.subscribeOn(Schedulers.boundedElastic())
			.flatMapMany((headers) -> new Attempt(headers).run());
	}

	private static String token(BearerTokenSupplier tokens) {
		String token;
		try {
			token = tokens.token();
		}
		catch (RuntimeException ex) {
			throw new ModelException(ModelException.Reason.AUTHENTICATION,
					"The BearerTokenSupplier failed with " + ex.getClass().getName() + ".", 0, null, ex);
		}
		if (!StringUtils.hasText(token) || !RequestHeaders.isSendable(token.strip())) {
			throw new ModelException(ModelException.Reason.AUTHENTICATION,
					"The BearerTokenSupplier gave no token, or one that cannot be sent in a header.");
		}
		return token.strip();
	}

	// A direct method reference would bind to a superclass that Spring 7.0 does not have.
	private static void release(DataBuffer buffer) {
		DataBufferUtils.release(buffer);
	}

	private Mono<Void> write(ClientHttpRequest message) {
		RequestBody body = this.request.body();
		NettyConnections.prepare(message, this.transport.readTimeout());
		message.getHeaders().setContentLength(body.size());
		return message
			.writeWith(Mono.fromSupplier(() -> body.writeTo(message.bufferFactory().allocateBuffer(body.size()))));
	}

	private Flux<ModelEvent> retryOrFail(Failure failure, HttpHeaders received) {
		boolean allowed = failure.passing() && !this.emitted && this.retries < this.transport.maxRetries();
		Duration wait = allowed ? Backoff.after(this.retries++, received) : null;
		if (wait == null) {
			return Flux.error(failure.exception());
		}
		logger.info("Trying again in " + wait.toMillis() + " ms: " + failure.exception().getMessage());
		return Mono.delay(wait).flatMapMany((tick) -> attempt());
	}

	private final class Attempt {

		private final RequestHeaders sent;

		private final Sinks.Empty<Void> ended = Sinks.unsafe().empty();

		private HttpHeaders received = HttpHeaders.EMPTY;

		private @Nullable BodyDecoder decoder;

		private @Nullable Failure unanswered;

		Attempt(RequestHeaders sent) {
			this.sent = sent;
		}

		Flux<ModelEvent> run() {
			Transport transport = Exchange.this.transport;
			return transport.client()
				.post()
				.uri(transport.endpoint().uri())
				.headers(this.sent::addTo)
				.body((message, context) -> write(message))
				.exchangeToFlux(this::read)
				.onErrorComplete(this::note)
				// A small prefetch lets a slow subscriber slow the server down.
				.concatMapIterable(Function.identity(), 8)
				.concatWith(Flux.defer(this::conclude));
		}

		private Flux<List<ModelEvent>> read(ClientResponse response) {
			int status = response.statusCode().value();
			this.received = response.headers().asHttpHeaders();
			BodyDecoder body = new BodyDecoder(Exchange.this.request, Exchange.this.stream, status,
					Exchange.this.transport.maxResponseSize(), failures(status));
			this.decoder = body;
			return response.body(BYTES)
				.map((buffer) -> decode(body, buffer))
				.takeUntil((events) -> body.failure() != null)
				.takeUntilOther(this.ended.asMono().then(Mono.delay(LINGER)))
				.doOnDiscard(DataBuffer.class, Exchange::release);
		}

		private List<ModelEvent> decode(BodyDecoder body, DataBuffer buffer) {
			List<ModelEvent> events = body.read(buffer);
			if (!events.isEmpty() && !Exchange.this.emitted) {
				Exchange.this.emitted = true;
			}
			if (body.isEnded()) {
				this.ended.tryEmitEmpty();
			}
			return events;
		}

		private boolean note(Throwable thrown) {
			if (this.decoder != null) {
				this.decoder.broke(thrown);
			}
			else if (thrown instanceof WebClientResponseException refusal && refusal.getStatusCode().isError()) {
				// One of the application's filters has read the response.
				int status = refusal.getStatusCode().value();
				this.received = refusal.getHeaders();
				this.unanswered = failures(status).reported(ErrorReport.of(status, refusal.getResponseBodyAsString()));
			}
			else {
				this.unanswered = failures(0).broken(thrown);
			}
			return true;
		}

		private Flux<ModelEvent> conclude() {
			if (this.decoder == null) {
				return retryOrFail((this.unanswered != null) ? this.unanswered : failures(0).endedEarly(),
						this.received);
			}
			List<ModelEvent> last = this.decoder.end();
			Failure failure = this.decoder.failure();
			if (failure == null) {
				return (last.size() == 1) ? Flux.just(last.get(0)) : Flux.fromIterable(last);
			}
			Exchange.this.emitted = Exchange.this.emitted || !last.isEmpty();
			return Flux.fromIterable(last).concatWith(retryOrFail(failure, this.received));
		}

		private Failures failures(int status) {
			return new Failures(Exchange.this.transport, this.sent, status, this.received);
		}

	}

}
