package dev.toolcall.conversation;

import org.jspecify.annotations.Nullable;
import reactor.core.publisher.Mono;
import reactor.util.context.Context;
import reactor.util.context.ContextView;

/**
 * Says who is calling, and so who owns the conversations that they begin. With Spring
 * Security it is the authenticated principal. A bean of this type names the caller
 * instead, and tools still run with the security context. If it names nobody while a
 * principal is signed in, no conversation is opened or stored.
 */
@FunctionalInterface
public interface CallerResolver {

	/**
	 * Find the caller, without blocking. This is subscribed to once for each run, on the
	 * thread and with the Reactor context of whoever starts it.
	 * @return the caller, or an empty Mono if nobody is signed in
	 */
	Mono<Caller> resolve();

	/**
	 * Who is calling.
	 *
	 * @param name a name that is theirs alone and lasts, or {@code null} for nobody
	 * @param context values to add to the run's Reactor context, from which the
	 * thread-locals of its tools are set
	 */
	record Caller(@Nullable String name, ContextView context) {

		/**
		 * Create a caller who brings no context.
		 * @param name their name
		 * @return the caller
		 */
		public static Caller named(@Nullable String name) {
			return new Caller(name, Context.empty());
		}

	}

}
