package dev.toolcall.chat;

import java.util.Objects;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Consumer;
import java.util.function.Function;

import dev.toolcall.chat.ChatException.Reason;
import dev.toolcall.concurrent.CallerContext;
import dev.toolcall.concurrent.WaitingThread;
import org.jspecify.annotations.Nullable;
import reactor.core.Exceptions;
import reactor.core.publisher.Mono;

/**
 * Waits for the result of an asynchronous method, on behalf of its blocking twin.
 */
final class Blocking {

	private Blocking() {
	}

	static <T> T await(Mono<T> result, String method, String twin) {
		return awaitRun((started) -> result, method, twin);
	}

	/**
	 * Wait for a run. If the thread is interrupted, say what the run had done.
	 * @param work makes the work, given whom to tell of its run
	 */
	static <T> T awaitRun(Function<Consumer<Run>, Mono<T>> work, String method, String twin) {
		AtomicReference<@Nullable Run> started = new AtomicReference<>();
		Mono<T> result = work.apply(started::set);
		CallerContext.assertMayBlock(method, "Use " + twin + ".");
		try {
			return Objects.requireNonNull(WaitingThread.await(result));
		}
		catch (RuntimeException ex) {
			if (!(Exceptions.unwrap(ex) instanceof InterruptedException interrupted)) {
				throw ex;
			}
			Thread.currentThread().interrupt();
			Run run = started.get();
			throw new ChatException(Reason.CANCELLED,
					"The thread was interrupted in " + method + ", which was stopped.",
					(run != null) ? run.stop() : ChatResult.NOTHING, interrupted);
		}
	}

}
