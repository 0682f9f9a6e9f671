package dev.toolcall.model.http;

import java.time.Duration;
import java.util.concurrent.atomic.AtomicBoolean;

import dev.toolcall.concurrent.CallerContext;
import dev.toolcall.model.ModelEvent;
import dev.toolcall.model.ModelException;
import dev.toolcall.model.http.HttpFailures.Failure;
import io.micrometer.context.ContextSnapshot;
import org.apache.commons.logging.Log;
import org.apache.commons.logging.LogFactory;
import org.jspecify.annotations.Nullable;
import reactor.core.publisher.Flux;
import reactor.core.publisher.FluxSink.OverflowStrategy;
import reactor.core.publisher.Mono;
import reactor.core.scheduler.Schedulers;
import reactor.util.context.ContextView;

import org.springframework.http.HttpHeaders;
import org.springframework.util.StringUtils;

/**
 * One request, with as many attempts as it takes and is allowed.
 */
final class Exchange {

	private static final Log logger = LogFactory.getLog(HttpChatModel.class);

	private final Transport transport;

	private final boolean stream;

	private Repairs.Draft request;

	private int retries;

	/** The subscriber's thread-locals, for a request that no run sends. */
	private @Nullable ContextView captured;

	Exchange(Transport transport, Repairs.Draft request, boolean stream) {
		this.transport = transport;
		this.request = request;
		this.stream = stream;
	}

	Flux<ModelEvent> attempt() {
		BearerTokenSupplier tokens = this.transport.tokens();
		if (tokens == null) {
			return attempt(this.transport.headers());
		}
		return Flux.deferContextual((context) -> {
			ContextView caller = callerOf(context);
			return Mono
				.fromCallable(
						() -> this.transport.headers().withToken(token(tokens, caller), this.transport.endpoint()))
				.subscribeOn(Schedulers.boundedElastic())
				.flatMapMany(this::attempt);
		});
	}

	// A run carries its caller in the context, and its thread may be anyone's.
	private ContextView callerOf(ContextView context) {
		if (CallerContext.depth(context) > 0) {
			return context;
		}
		if (this.captured == null) {
			this.captured = CallerContext.capture().putAll(context);
		}
		return this.captured;
	}

	private Flux<ModelEvent> attempt(RequestHeaders headers) {
		// A whole reply is one event, so a waiting request need not hold a queue.
		OverflowStrategy overflow = this.stream ? OverflowStrategy.BUFFER : OverflowStrategy.LATEST;
		return Flux.<ModelEvent>create((sink) -> {
			Attempt<?> attempt = new Attempt<>(this.transport, this.transport.sender(), headers, this.request.encoded(),
					this.stream, sink, (failure, received, emitted) -> {
						if (failure == null) {
							sink.complete();
						}
						else {
							sink.error(new Failed(retryOrFail(failure, received, emitted)));
						}
					});
			sink.onCancel(attempt::stop).onRequest((count) -> attempt.pull());
			attempt.send();
		}, overflow).onErrorResume((ex) -> (ex instanceof Failed failed) ? failed.sequel : Flux.error(ex));
	}

	private static String token(BearerTokenSupplier tokens, ContextView caller) {
		String token;
		try (ContextSnapshot.Scope scope = CallerContext.restore(caller)) {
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

	private Flux<ModelEvent> retryOrFail(Failure failure, HttpHeaders received, boolean emitted) {
		ErrorReport report = failure.report();
		Extra extra = (report != null && !emitted) ? Extra.refusedBy(report) : null;
		Repairs.Draft repaired = (extra != null) ? this.request.without(extra) : null;
		if (extra != null && repaired != null) {
			this.request = repaired;
			AtomicBoolean answered = new AtomicBoolean();
			return attempt().doOnNext((event) -> {
				if (!answered.getAndSet(true)) {
					repaired.remember(extra, failure.exception());
				}
			});
		}
		boolean allowed = failure.passing() && !emitted && this.retries < this.transport.maxRetries();
		Duration wait = allowed ? Backoff.after(this.retries++, received) : null;
		if (wait == null) {
			return Flux.error(failure.exception());
		}
		logger.info("Trying again in " + wait.toMillis() + " ms: " + failure.exception().getMessage());
		return Mono.delay(wait).flatMapMany((tick) -> attempt());
	}

	/** Carries an attempt's failure past the events that came before it. */
	private static final class Failed extends RuntimeException {

		private final transient Flux<ModelEvent> sequel;

		Failed(Flux<ModelEvent> sequel) {
			super(null, null, false, false);
			this.sequel = sequel;
		}

	}

}
