package dev.toolcall.concurrent;

import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.LinkedBlockingQueue;

import dev.toolcall.Internal;
import org.jspecify.annotations.Nullable;
import reactor.core.Exceptions;
import reactor.core.publisher.Mono;
import reactor.util.context.ContextView;

/**
 * The thread that waits in a blocking call. A test can lend it to that call's tools, so
 * that they run in the test's transaction.
 */
@Internal
public final class WaitingThread {

	private static final ThreadLocal<Boolean> LENT = new ThreadLocal<>();

	private final BlockingQueue<Runnable> work = new LinkedBlockingQueue<>();

	private boolean gone;

	private WaitingThread() {
	}

	/** Set whether this thread runs the tools of the calls that it waits for. */
	public static void lend(boolean lent) {
		if (lent) {
			LENT.set(true);
		}
		else {
			LENT.remove();
		}
	}

	/** Wait for a result, as {@link Mono#block()} does. */
	public static <T> @Nullable T await(Mono<T> result) {
		return (LENT.get() != null) ? new WaitingThread().workUntil(result) : result.block();
	}

	/** Return the waiting thread for as long as it is lent, and else the usual ones. */
	static Executor orElse(Executor usual, ContextView context) {
		WaitingThread waiting = context.getOrDefault(WaitingThread.class, null);
		return (waiting == null) ? usual : (task) -> {
			if (!waiting.offer(task)) {
				usual.execute(task);
			}
		};
	}

	private synchronized boolean offer(Runnable task) {
		return !this.gone && this.work.add(task);
	}

	@SuppressWarnings("FutureReturnValueIgnored")
	private <T> @Nullable T workUntil(Mono<T> result) {
		CompletableFuture<Mono<T>> outcome = result.contextWrite((context) -> context.put(WaitingThread.class, this))
			.map(Mono::just)
			.defaultIfEmpty(Mono.empty())
			.onErrorResume((ex) -> Mono.just(Mono.error(ex)))
			.toFuture();
		outcome.thenRun(() -> offer(this::leave));
		try {
			while (!isOver()) {
				this.work.take().run();
			}
			return outcome.join().block();
		}
		catch (InterruptedException ex) {
			leave();
			outcome.cancel(true);
			Thread.currentThread().interrupt();
			throw Exceptions.propagate(ex);
		}
	}

	private synchronized void leave() {
		this.gone = true;
	}

	private synchronized boolean isOver() {
		return this.gone && this.work.isEmpty();
	}

}
