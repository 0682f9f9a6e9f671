package dev.toolcall.history;

import java.util.Objects;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.atomic.AtomicReference;

import dev.toolcall.concurrent.CallerContext;
import dev.toolcall.conversation.ConversationException;
import io.micrometer.context.ContextSnapshot;
import org.jspecify.annotations.Nullable;
import reactor.util.context.ContextView;

/**
 * Runs one caller's work on a store, one task after another. A task is never cancelled or
 * interrupted, so a write ends whole and a lease that was taken is given back.
 */
final class StoreTasks {

	private final @Nullable Executor threads;

	private final ContextView caller;

	private final AtomicReference<CompletableFuture<?>> last = new AtomicReference<>(
			CompletableFuture.completedFuture(true));

	/**
	 * Create a queue.
	 * @param threads where to run the tasks, or {@code null} if they do not block
	 * @param caller the thread-locals to give them there
	 */
	StoreTasks(@Nullable Executor threads, ContextView caller) {
		this.threads = threads;
		this.caller = caller;
	}

	<T> CompletableFuture<T> submit(Callable<T> task) {
		CompletableFuture<T> result = new CompletableFuture<>();
		// Apart from the result, so that the next task does not wait for its consumers.
		CompletableFuture<Boolean> done = new CompletableFuture<>();
		this.last.getAndSet(done).handle((value, ex) -> {
			if (this.threads != null) {
				this.threads.execute(() -> run(task, done, result));
			}
			else {
				run(task, done, result);
			}
			return true;
		}).exceptionally((ex) -> done.complete(true) && result.completeExceptionally(ConversationException.from(ex)));
		return result;
	}

	/** Return whether a task is under way, or waits for its turn. */
	boolean isBusy() {
		return !Objects.requireNonNull(this.last.get()).isDone();
	}

	private <T> void run(Callable<T> task, CompletableFuture<Boolean> done, CompletableFuture<T> result) {
		T value;
		try (ContextSnapshot.Scope ignored = (this.threads != null) ? CallerContext.restore(this.caller) : null) {
			value = task.call();
		}
		catch (Throwable ex) {
			done.complete(true);
			result.completeExceptionally(ConversationException.from(ex));
			return;
		}
		done.complete(true);
		result.complete(value);
	}

}
