package dev.toolcall.concurrent;

import java.util.function.Consumer;

import dev.toolcall.Internal;
import org.apache.commons.logging.Log;
import org.apache.commons.logging.LogFactory;
import org.reactivestreams.Subscription;
import reactor.core.CoreSubscriber;
import reactor.core.publisher.Flux;
import reactor.core.publisher.FluxOperator;
import reactor.core.publisher.Operators;
import reactor.util.context.Context;

/**
 * Failures that come when nobody waits for them any more, after a cancellation or a
 * time-out. They are ordinary here, so they are logged at DEBUG. Reactor would report
 * each as a dropped error.
 */
@Internal
public final class LateFailures {

	private static final Log logger = LogFactory.getLog(LateFailures.class);

	/** Where Reactor looks before it turns to its global hook. It has no public name. */
	private static final String HOOK_KEY = "reactor.onErrorDropped.local";

	private static final Consumer<Throwable> HOOK = LateFailures::log;

	private LateFailures() {
	}

	/** Return a context in which our own operators' late failures are logged. */
	static Context loggedIn(Context context) {
		return context.hasKey(HOOK_KEY) ? context : context.put(HOOK_KEY, HOOK);
	}

	/** Keep the end of some work from a subscriber who has cancelled it. */
	public static <T> Flux<T> withheld(Flux<T> work) {
		return new FluxOperator<T, T>(work) {

			@Override
			public void subscribe(CoreSubscriber<? super T> subscriber) {
				this.source.subscribe(new Relay<T>(subscriber));
			}

		};
	}

	private static void log(Throwable failure) {
		logger.debug("Work that nobody waits for any more has failed", failure);
	}

	private static final class Relay<T> implements CoreSubscriber<T>, Subscription {

		private final CoreSubscriber<? super T> subscriber;

		private Subscription subscription = Operators.emptySubscription();

		private volatile boolean cancelled;

		Relay(CoreSubscriber<? super T> subscriber) {
			this.subscriber = subscriber;
		}

		@Override
		public Context currentContext() {
			return this.subscriber.currentContext();
		}

		@Override
		public void onSubscribe(Subscription subscription) {
			this.subscription = subscription;
			this.subscriber.onSubscribe(this);
		}

		@Override
		public void onNext(T value) {
			this.subscriber.onNext(value);
		}

		@Override
		public void onError(Throwable failure) {
			if (this.cancelled) {
				log(failure);
			}
			else {
				this.subscriber.onError(failure);
			}
		}

		@Override
		public void onComplete() {
			// An operator that needs a value would make a failure of an empty end.
			if (!this.cancelled) {
				this.subscriber.onComplete();
			}
		}

		@Override
		public void request(long count) {
			this.subscription.request(count);
		}

		@Override
		public void cancel() {
			this.cancelled = true;
			this.subscription.cancel();
		}

	}

}
