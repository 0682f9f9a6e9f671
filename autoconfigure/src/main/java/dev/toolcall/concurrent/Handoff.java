package dev.toolcall.concurrent;

import java.time.Duration;
import java.util.concurrent.Executor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Function;

import dev.toolcall.Internal;
import io.micrometer.context.ContextSnapshot;
import org.jspecify.annotations.Nullable;
import reactor.core.publisher.BaseSubscriber;
import reactor.core.publisher.Mono;
import reactor.core.publisher.MonoSink;
import reactor.util.context.Context;
import reactor.util.context.ContextView;

/**
 * Subscribes to a source that may block, and interrupts it when cancelled. What the
 * source gives is passed on only after the thread is clean again, so that neither an
 * interrupt nor a thread-local reaches the code downstream.
 *
 * @param <T> the source's type
 */
@Internal
public final class Handoff<T> extends BaseSubscriber<T> {

	private final Mono<T> source;

	private final MonoSink<T> sink;

	private final AtomicBoolean settled = new AtomicBoolean();

	private volatile @Nullable Thread thread;

	private @Nullable T value;

	private @Nullable Throwable error;

	private boolean held;

	private Handoff(Mono<T> source, MonoSink<T> sink) {
		this.source = source;
		this.sink = sink;
		sink.onCancel(this::abort);
	}

	/** Subscribe on the subscriber's own thread, and give up after some time. */
	public static <T> Mono<T> here(Mono<T> source, Duration limit, T late) {
		return Mono.create((sink) -> {
			Handoff<T> handoff = new Handoff<>(source, sink);
			sink.onDispose(Deadlines.after(TimeUnit.NANOSECONDS.convert(limit), () -> handoff.expire(late)));
			handoff.run(false);
		});
	}

	/** Subscribe on another thread, with the caller's thread-locals. */
	static <T> Mono<T> to(Function<ContextView, Executor> executor, Mono<T> source) {
		return Mono.create((sink) -> {
			Handoff<T> handoff = new Handoff<>(source, sink);
			executor.apply(sink.contextView()).execute(() -> handoff.run(true));
		});
	}

	private void run(boolean restore) {
		synchronized (this) {
			if (isDisposed()) {
				return;
			}
			this.thread = Thread.currentThread();
		}
		try (ContextSnapshot.Scope scope = restore ? CallerContext.restore(this.sink.contextView()) : null) {
			this.source.subscribe(this);
		}
		catch (Throwable ex) {
			// Reactor throws errors such as
			// NoClassDefFoundError and does not signal them.
			hookOnError(ex);
		}
		synchronized (this) {
			this.thread = null;
			Thread.interrupted();
		}
		if (this.held) {
			emit();
		}
	}

	private void expire(T late) {
		if (this.settled.compareAndSet(false, true)) {
			abort();
			this.sink.success(late);
		}
	}

	private void abort() {
		dispose();
		synchronized (this) {
			Thread thread = this.thread;
			if (thread != null) {
				thread.interrupt();
			}
		}
	}

	@Override
	public Context currentContext() {
		return Context.of(this.sink.contextView());
	}

	@Override
	protected void hookOnNext(T value) {
		this.value = value;
	}

	@Override
	protected void hookOnError(Throwable error) {
		this.error = error;
		hookOnComplete();
	}

	@Override
	protected void hookOnComplete() {
		if (Thread.currentThread().equals(this.thread)) {
			this.held = true;
		}
		else {
			emit();
		}
	}

	private void emit() {
		if (!this.settled.compareAndSet(false, true)) {
			return;
		}
		if (this.error != null) {
			this.sink.error(this.error);
		}
		else {
			this.sink.success(this.value);
		}
	}

}
