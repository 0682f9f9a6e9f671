package dev.toolcall.concurrent;

import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.Executors;
import java.util.concurrent.ThreadFactory;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Supplier;
import java.util.stream.Stream;

import dev.toolcall.Internal;
import io.micrometer.context.ContextSnapshot;
import org.jspecify.annotations.Nullable;
import reactor.core.publisher.Mono;
import reactor.util.context.ContextView;

import org.springframework.core.task.VirtualThreadTaskExecutor;
import org.springframework.util.function.SingletonSupplier;

/**
 * The threads on which blocking work is done. Each depth of nesting has lanes of its own,
 * so a tool that waits for a run cannot starve that run. Threads are daemons, start when
 * needed and end when idle.
 */
@Internal
public final class ToolThreads {

	/** The default bound on platform threads, which is also Tomcat's. */
	public static final int DEFAULT_CONCURRENCY = 200;

	private static final int SUPPORT_CONCURRENCY = 64;

	private static final SingletonSupplier<ToolThreads> SHARED = SingletonSupplier
		.of(() -> platform(DEFAULT_CONCURRENCY));

	private final Lane[] tools;

	private final Lane[] support;

	private final Lane storage;

	private ToolThreads(Executor threads, int maxConcurrency) {
		this.tools = lanes(threads, maxConcurrency);
		this.support = lanes(threads, SUPPORT_CONCURRENCY);
		this.storage = new Lane(threads, SUPPORT_CONCURRENCY);
		// Both read files on first use, which must not fall to an event loop.
		Ids.next();
		CallerContext.capture();
	}

	public static ToolThreads platform(int maxConcurrency) {
		AtomicLong count = new AtomicLong();
		ClassLoader classLoader = Thread.currentThread().getContextClassLoader();
		ThreadFactory factory = (task) -> {
			// A pooled thread must not inherit the identity
			// of whoever happens to start it.
			Thread thread = new Thread(null, task, "toolcall-" + count.incrementAndGet(), 0, false);
			thread.setContextClassLoader(classLoader);
			thread.setDaemon(true);
			return thread;
		};
		return new ToolThreads(Executors.newCachedThreadPool(factory), maxConcurrency);
	}

	public static ToolThreads virtual(int maxConcurrency) {
		return new ToolThreads(new VirtualThreadTaskExecutor("toolcall-"), maxConcurrency);
	}

	/** Return the threads of registries that have no application. */
	public static ToolThreads shared() {
		return SHARED.obtain();
	}

	/** Subscribe to short blocking work, such as a filter, with the caller's context. */
	public <T> Mono<T> offload(Mono<T> work) {
		return Handoff.to((context) -> lane(this.support, context), work);
	}

	/** Return the threads for a conversation store, which no slow tool can take. */
	public Executor storage() {
		return this.storage;
	}

	/** Do some work on those threads, with a caller's context. Nothing interrupts it. */
	public <T extends @Nullable Object> CompletableFuture<T> onStorageThread(ContextView caller, Supplier<T> work) {
		return CompletableFuture.supplyAsync(() -> {
			try (ContextSnapshot.Scope ignored = CallerContext.restore(caller)) {
				return work.get();
			}
		}, this.storage);
	}

	/** Subscribe to a tool's work, with the caller's context. */
	public <T> Mono<T> onToolThread(Mono<T> work) {
		return Handoff.to((context) -> WaitingThread.orElse(lane(this.tools, context), context), work);
	}

	private static Lane[] lanes(Executor threads, int width) {
		return Stream.generate(() -> new Lane(threads, width)).limit(CallerContext.MAX_DEPTH + 1L).toArray(Lane[]::new);
	}

	private static Lane lane(Lane[] lanes, ContextView context) {
		return lanes[Math.min(CallerContext.depth(context), CallerContext.MAX_DEPTH)];
	}

}
