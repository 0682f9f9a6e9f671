package dev.toolcall.conversation;

import dev.toolcall.Internal;
import dev.toolcall.conversation.CallerResolver.Caller;
import reactor.core.publisher.Mono;

/**
 * Finds who is signed in. It is no {@link CallerResolver}, so that the application's
 * resolver can neither come after it nor back off because of it.
 */
@Internal
@FunctionalInterface
public interface SignIns {

	/** Return the principal's name, and the context in which tools act as them. */
	Mono<Caller> resolve();

}
