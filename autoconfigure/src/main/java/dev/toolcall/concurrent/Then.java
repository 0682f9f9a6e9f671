package dev.toolcall.concurrent;

import java.util.function.Supplier;

import dev.toolcall.Internal;
import org.reactivestreams.Publisher;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;

/**
 * Goes on after some work that there mostly is none of, such as a write for a run that is
 * not stored. Reactor's own operators would stay in the chain, for each event to pass and
 * each waiting run to hold. What follows no work is made at once, so call these only
 * while subscribing.
 */
@Internal
public final class Then {

	private Then() {
	}

	/** As {@link Mono#then(Mono)}. */
	public static <T> Mono<T> one(Mono<Void> first, Supplier<Mono<T>> next) {
		return isNothing(first) ? next.get() : first.then(Mono.defer(next));
	}

	/** As {@link Mono#thenMany(Publisher)}. */
	public static <T> Flux<T> many(Mono<Void> first, Supplier<Flux<T>> next) {
		return isNothing(first) ? next.get() : first.thenMany(Flux.defer(next));
	}

	/** As {@link Flux#concatWith(Publisher)}. */
	public static <T> Flux<T> more(Flux<T> first, Supplier<Flux<T>> next) {
		return isNothing(first) ? next.get() : first.concatWith(Flux.defer(next));
	}

	@SuppressWarnings("ReferenceEquality")
	private static boolean isNothing(Publisher<?> work) {
		return work == Mono.empty() || work == Flux.empty();
	}

}
