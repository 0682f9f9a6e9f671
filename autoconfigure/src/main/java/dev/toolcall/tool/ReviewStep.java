package dev.toolcall.tool;

import dev.toolcall.Internal;
import org.jspecify.annotations.Nullable;
import reactor.core.publisher.Mono;
import reactor.util.context.ContextView;

/**
 * The last step of the {@link ToolGate}, which sends calls to a second person.
 */
@Internal
public interface ReviewStep {

	/**
	 * Decide on a call to a reviewed tool, with its caller's thread-locals. May block.
	 * @return whether the call needs a review; if this throws, the call fails
	 */
	boolean applies(ToolInvocation invocation, ContextView caller);

	/**
	 * Store a call, with its caller's thread-locals. May block.
	 * @return the id of its review, or null if it cannot be reviewed and is refused
	 */
	@Nullable String submit(ToolInvocation invocation, IncomingCall incoming, ContextView caller);

	/** Settle who this thread's caller is, for calls that no run has done that for. */
	<T> Mono<T> asCaller(Mono<T> calls);

}
