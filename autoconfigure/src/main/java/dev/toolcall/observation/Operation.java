package dev.toolcall.observation;

import java.util.concurrent.atomic.AtomicBoolean;

import dev.toolcall.history.Shortening;
import dev.toolcall.model.Usage;
import io.micrometer.common.KeyValue;
import io.micrometer.observation.Observation;
import io.micrometer.observation.ObservationRegistry;
import io.micrometer.observation.contextpropagation.ObservationThreadLocalAccessor;
import org.jspecify.annotations.Nullable;
import reactor.core.publisher.Flux;
import reactor.util.context.ContextView;

/**
 * One observation of a reactive source, from its subscription to its end, whatever that
 * end is. It stops before the subscriber hears of the end.
 *
 * @param <T> the source's elements
 */
abstract class Operation<T> {

	private final Observation.Context context;

	private final boolean includeContent;

	private final AtomicBoolean stopped = new AtomicBoolean();

	private volatile @Nullable T outcome;

	Operation(Observation.Context context, boolean includeContent) {
		this.context = context;
		this.includeContent = includeContent;
	}

	/** Return the name of the observation, and so of its timer. */
	abstract String name();

	/** Return whether an element tells how the operation ended. */
	abstract boolean isOutcome(T element);

	abstract void describe(T outcome);

	void describeFailure(Throwable thrown) {
	}

	/** Start the observation, and return the source as it is to be subscribed to. */
	Flux<T> start(Observation observation, @Nullable Observation parent, Flux<T> source) {
		observation.start();
		return source;
	}

	final Flux<T> observe(ObservationRegistry registry, ContextView caller, Flux<T> source) {
		Observation parent = caller.getOrDefault(ObservationThreadLocalAccessor.KEY, null);
		if (parent != null) {
			this.context.setParentObservation(parent);
		}
		Observation observation = Observation.createNotStarted(name(), () -> this.context, registry);
		if (observation.isNoop()) {
			return source;
		}
		return start(observation, parent, source).doOnNext(this::note)
			.doOnComplete(() -> stop(observation, null))
			.doOnError((thrown) -> stop(observation, thrown))
			.doOnCancel(() -> stop(observation, null))
			.contextWrite((inner) -> inner.put(ObservationThreadLocalAccessor.KEY, observation));
	}

	void note(T element) {
		if (isOutcome(element)) {
			this.outcome = element;
		}
	}

	private void stop(Observation observation, @Nullable Throwable thrown) {
		if (!this.stopped.compareAndSet(false, true)) {
			return;
		}
		T outcome = this.outcome;
		tag(Attributes.ERROR_TYPE, (outcome != null) ? Attributes.NONE : "cancelled");
		if (thrown != null) {
			fail(Failure.typeOf(thrown), Failure.detailOf(thrown));
			describeFailure(thrown);
		}
		else if (outcome != null) {
			describe(outcome);
		}
		if (this.context.getError() != null) {
			observation.error(this.context.getError());
		}
		observation.stop();
	}

	final boolean includesContent() {
		return this.includeContent;
	}

	final void title(String operation, @Nullable String subject) {
		tag(Attributes.OPERATION, operation);
		this.context.setContextualName((subject != null) ? operation + " " + subject : operation);
	}

	/** Set a key of both the span and the meters, whose values must be few. */
	final void tag(String key, String value) {
		this.context.addLowCardinalityKeyValue(KeyValue.of(key, value));
	}

	/** Set a key of the span alone. */
	final void attribute(String key, @Nullable Object value) {
		if (value != null) {
			this.context.addHighCardinalityKeyValue(KeyValue.of(key, Texts.name(value.toString())));
		}
	}

	/** Set a key of the span to something that was said. */
	final void content(String key, String value) {
		this.context.addHighCardinalityKeyValue(KeyValue.of(key, value));
	}

	final void usage(Usage usage) {
		if (usage.totalTokens() > 0) {
			attribute(Attributes.INPUT_TOKENS, usage.inputTokens());
			attribute(Attributes.OUTPUT_TOKENS, written(usage));
			attribute(Attributes.CACHED_TOKENS, usage.cachedTokens());
			attribute(Attributes.REASONING_TOKENS, usage.reasoningTokens());
		}
	}

	/** Return the output as OpenTelemetry counts it, with all the reasoning. */
	static long written(Usage usage) {
		return usage.totalTokens() - usage.inputTokens();
	}

	final void shortening(Shortening shortening) {
		attribute(Attributes.LEFT_OUT, shortening.leftOut());
		attribute(Attributes.SHORTENED, shortening.shortened());
		attribute(Attributes.SUMMARIZED, shortening.summarized());
	}

	final void fail(String type, @Nullable String detail) {
		tag(Attributes.ERROR_TYPE, type);
		this.context.setError(new Failure(type, this.includeContent ? detail : null));
	}

}
