package dev.toolcall.chat;

import java.util.Objects;

import dev.toolcall.chat.ChatException.Reason;
import dev.toolcall.concurrent.CallerContext;
import reactor.core.Exceptions;
import reactor.core.publisher.Mono;

/**
 * Waits for the result of an asynchronous method, on behalf of its blocking twin.
 */
final class Blocking {

	private Blocking() {
	}

	static <T> T await(Mono<T> result, String method, String twin) {
		CallerContext.assertMayBlock(method, "Use " + twin + ".");
		try {
			return Objects.requireNonNull(result.block());
		}
		catch (RuntimeException ex) {
			if (!(Exceptions.unwrap(ex) instanceof InterruptedException interrupted)) {
				throw ex;
			}
			Thread.currentThread().interrupt();
			throw new ChatException(Reason.CANCELLED,
					"The thread was interrupted in " + method + ", which was stopped.", ChatResult.NOTHING,
					interrupted);
		}
	}

}
