package dev.toolcall.schema.kotlin;

import dev.toolcall.concurrent.CallerContext;
import io.micrometer.context.ContextSnapshot;
import kotlin.coroutines.AbstractCoroutineContextElement;
import kotlin.coroutines.CoroutineContext;
import kotlinx.coroutines.Dispatchers;
import kotlinx.coroutines.ThreadContextElement;
import kotlinx.coroutines.reactor.MonoKt;
import org.jspecify.annotations.Nullable;
import reactor.core.publisher.Mono;
import reactor.core.scheduler.Schedulers;
import reactor.util.context.ContextView;

import org.springframework.util.ReflectionUtils;

/**
 * Runs a suspend function in a coroutine that is cancelled with its subscription.
 */
final class Coroutines {

	private Coroutines() {
	}

	/** Return the function's result. It runs with the thread-locals of this thread. */
	static Mono<Object> start(Body body) {
		// On IO it may block as any tool may, whichever thread resumes it
		CoroutineContext context = Dispatchers.getIO().plus(new CallerElement(CallerContext.capture()));
		return MonoKt.<Object>mono(context, (scope, continuation) -> run(body, continuation))
			// A coroutine signals its end with its thread-locals still in place
			.publishOn(Schedulers.boundedElastic());
	}

	private static @Nullable Object run(Body body, Object continuation) {
		try {
			return body.call(continuation);
		}
		catch (ReflectiveOperationException ex) {
			ReflectionUtils.handleReflectionException(ex);
			throw new IllegalStateException(ex);
		}
	}

	/** A call of a suspend function, as the JVM sees it. */
	interface Body {

		@Nullable Object call(Object continuation) throws ReflectiveOperationException;

	}

	/** Puts the caller's thread-locals on each thread that the coroutine comes to. */
	private static final class CallerElement extends AbstractCoroutineContextElement
			implements ThreadContextElement<ContextSnapshot.Scope> {

		private static final CoroutineContext.Key<CallerElement> KEY = new CoroutineContext.Key<>() {
		};

		private final ContextView caller;

		CallerElement(ContextView caller) {
			super(KEY);
			this.caller = caller;
		}

		@Override
		public ContextSnapshot.Scope updateThreadContext(CoroutineContext context) {
			return CallerContext.restore(this.caller);
		}

		@Override
		public void restoreThreadContext(CoroutineContext context, ContextSnapshot.Scope scope) {
			scope.close();
		}

	}

}
