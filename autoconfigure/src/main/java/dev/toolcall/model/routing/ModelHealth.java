package dev.toolcall.model.routing;

import java.time.Duration;

import dev.toolcall.model.ChatModel;
import dev.toolcall.model.MediaRules;
import dev.toolcall.model.ModelEvent;
import dev.toolcall.model.ModelException;
import dev.toolcall.model.ModelException.Reason;
import dev.toolcall.model.ModelInfo;
import dev.toolcall.model.ModelRequest;
import org.apache.commons.logging.Log;
import org.apache.commons.logging.LogFactory;
import reactor.core.publisher.Flux;

/**
 * Whether one model keeps failing. If so it rests, and after each rest one request finds
 * out whether it is back.
 */
final class ModelHealth {

	private static final Log logger = LogFactory.getLog(ModelHealth.class);

	private static final int FAILURES = 3;

	private final String label;

	private final Duration rest;

	private int failures;

	private long restingSince;

	ModelHealth(String label, Duration rest) {
		this.label = label;
		this.rest = rest;
	}

	/** Return whether a failure is the provider's, so that another might do better. */
	static boolean isProvidersFault(ModelException failure) {
		int status = failure.status();
		return switch (failure.reason()) {
			case TRANSPORT, RATE_LIMITED -> true;
			case PROVIDER -> status < 400 || status >= 500 || status == 408 || status == 409;
			default -> false;
		};
	}

	/** Return whether to ask the model now. The one request that probes it is let by. */
	synchronized boolean admit() {
		if (this.failures < FAILURES) {
			return true;
		}
		boolean rested = System.nanoTime() - this.restingSince >= this.rest.toNanos();
		if (rested) {
			this.restingSince = System.nanoTime();
		}
		return rested;
	}

	/** Return the model, with its answers and failures counted here. */
	ChatModel watch(ChatModel model) {
		return new ChatModel() {

			@Override
			public Flux<ModelEvent> exchange(ModelRequest request) {
				return Flux.defer(() -> model.exchange(request))
					.doOnComplete(ModelHealth.this::answered)
					.doOnError(ModelException.class, ModelHealth.this::failed);
			}

			@Override
			public ModelInfo info() {
				return model.info();
			}

			@Override
			public MediaRules mediaRules() {
				return model.mediaRules();
			}

		};
	}

	private synchronized void answered() {
		if (this.failures >= FAILURES) {
			logger.info("Asking " + this.label + " again, since it has answered.");
		}
		this.failures = 0;
	}

	// A rate limit or a conflict may be about one caller alone.
	private synchronized void failed(ModelException failure) {
		boolean outage = failure.reason() == Reason.TRANSPORT
				|| (failure.reason() == Reason.PROVIDER && failure.status() != 409 && isProvidersFault(failure));
		if (!outage) {
			return;
		}
		if (this.failures == FAILURES - 1) {
			logger.warn("Passing over " + this.label + ", which failed " + FAILURES
					+ " requests in a row. It is tried again every " + this.rest.toSeconds() + " s.");
		}
		this.failures = Math.min(this.failures + 1, FAILURES);
		this.restingSince = System.nanoTime();
	}

}
