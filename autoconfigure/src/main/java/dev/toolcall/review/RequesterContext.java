package dev.toolcall.review;

import java.time.Duration;
import java.util.function.Supplier;

import dev.toolcall.concurrent.CallerContext;
import dev.toolcall.conversation.Callers;
import dev.toolcall.review.ReviewSecurity.Refusal;
import dev.toolcall.tool.ToolRegistry;
import io.micrometer.context.ContextSnapshot;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;
import reactor.util.context.Context;
import reactor.util.context.ContextView;

/**
 * Makes the context in which an approved call runs: its requester's, with nothing of the
 * request or thread that it is made on.
 */
final class RequesterContext {

	private static final Duration LONGEST_WAIT = Duration.ofSeconds(30);

	private static final String CURE = "so the UserDetailsService may have given a namesake. "
			+ "Declare a RequesterAuthenticator bean, which is given the resolver's name.";

	private final ReviewSecurity security;

	private final Callers callers;

	RequesterContext(ReviewSecurity security, ToolRegistry registry) {
		this.security = security;
		this.callers = new Callers(registry.runner().extensions());
	}

	/**
	 * Sign a requester in. The application's resolvers add their context, if they know
	 * the requester so. Blocks.
	 * @throws Refusal if they may not be signed in; any other failure may pass
	 */
	ContextView signIn(Requester requester, ContextView around) {
		Context blank = CallerContext.blank(around);
		Context signedIn = in(blank, () -> blank.putAll(this.security.signIn(requester)));
		Mono<ContextView> resolved = Mono
			.defer(() -> this.callers.asCaller((identity, context) -> requester.name().equals(identity.nameIfAny())
					? Flux.just(context) : Flux.empty())
				.singleOrEmpty())
			.contextWrite(signedIn);
		// A resolver that renames callers says that a principal's name is not unique.
		boolean certain = this.security.hasAuthenticator() || requester.name().equals(requester.principal());
		Mono<ContextView> checked = certain ? resolved.onErrorComplete().defaultIfEmpty(signedIn)
				: resolved.onErrorMap((ex) -> new IllegalStateException(
						"The CallerResolver failed on a requester who was signed in again, " + CURE, ex));
		return in(signedIn, () -> checked.blockOptional(LONGEST_WAIT)).orElseThrow(() -> new Refusal(
				"the CallerResolver does not know its requester once they are signed in again, " + CURE, null));
	}

	private static <T> T in(ContextView context, Supplier<T> work) {
		try (ContextSnapshot.Scope ignored = CallerContext.restore(context)) {
			return work.get();
		}
	}

}
