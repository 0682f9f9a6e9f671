package dev.toolcall.conversation;

import java.util.Iterator;
import java.util.List;
import java.util.function.BiFunction;
import java.util.function.Function;

import dev.toolcall.Internal;
import dev.toolcall.concurrent.CallerContext;
import dev.toolcall.concurrent.LateFailures;
import dev.toolcall.conversation.CallerResolver.Caller;
import dev.toolcall.tool.Extensions;
import org.jspecify.annotations.Nullable;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;
import reactor.util.context.Context;
import reactor.util.context.ContextView;

import org.springframework.util.StringUtils;

/**
 * Settles who is calling. The application's first {@link CallerResolver} names them, or
 * else {@link SignIns} does, and all of these add to their context.
 */
@Internal
public final class Callers {

	private static final Caller NOBODY = Caller.named(null);

	private final Extensions extensions;

	public Callers(Extensions extensions) {
		this.extensions = extensions;
	}

	/**
	 * Do some work as whoever calls this method: with their thread-locals, unless the
	 * subscriber's context has values of its own, and outside their transaction.
	 */
	public <T> Flux<T> asCaller(BiFunction<Identity, ContextView, Flux<T>> work) {
		Context captured = CallerContext.capture();
		return LateFailures
			.withheld(Flux.defer(() -> resolve(this.extensions.get(CallerResolver.class).iterator(), null, work)))
			.contextWrite((context) -> CallerContext.deeper(captured.putAll(context.readOnly())));
	}

	private <T> Flux<T> resolve(Iterator<CallerResolver> resolvers, @Nullable Caller first,
			BiFunction<Identity, ContextView, Flux<T>> work) {
		if (resolvers.hasNext()) {
			return with(resolvers.next().resolve(),
					(caller) -> resolve(resolvers, (first != null) ? first : caller, work));
		}
		Function<Caller, Flux<T>> start = (principal) -> Flux
			.deferContextual((context) -> work.apply(Identity.of(context), context))
			.contextWrite((context) -> context.put(Identity.class, identify(first, principal.name())));
		List<SignIns> signIns = this.extensions.get(SignIns.class);
		return signIns.isEmpty() ? start.apply(NOBODY) : with(signIns.get(0).resolve(), start);
	}

	private static <T> Flux<T> with(Mono<Caller> found, Function<Caller, Flux<T>> next) {
		return found.defaultIfEmpty(NOBODY).flatMapMany((caller) -> next.apply(caller).contextWrite(caller.context()));
	}

	private static Identity identify(@Nullable Caller resolved, @Nullable String principal) {
		if (resolved == null) {
			return new Identity(principal);
		}
		return (principal != null && !StringUtils.hasText(resolved.name())) ? Identity.UNNAMED
				: new Identity(resolved.name());
	}

}
