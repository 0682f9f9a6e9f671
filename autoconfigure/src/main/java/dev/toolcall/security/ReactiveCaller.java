package dev.toolcall.security;

import java.util.function.UnaryOperator;

import org.jspecify.annotations.Nullable;
import org.reactivestreams.Publisher;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;
import reactor.util.context.Context;

import org.springframework.security.core.Authentication;
import org.springframework.security.core.context.ReactiveSecurityContextHolder;
import org.springframework.security.core.context.SecurityContext;

/**
 * Tells what a tool has returned who its caller is. Outside a run only the thread knows,
 * and reactive interceptors look in the subscriber's context.
 */
final class ReactiveCaller {

	private ReactiveCaller() {
	}

	static @Nullable Object signIn(@Nullable Object returned, Authentication caller) {
		UnaryOperator<Context> signIn = (context) -> context.hasKey(SecurityContext.class) ? context
				: context.putAll(ReactiveSecurityContextHolder.withAuthentication(caller).readOnly());
		if (returned instanceof Mono<?> mono) {
			return mono.contextWrite(signIn);
		}
		return (returned instanceof Publisher<?> publisher) ? Flux.from(publisher).contextWrite(signIn) : returned;
	}

}
