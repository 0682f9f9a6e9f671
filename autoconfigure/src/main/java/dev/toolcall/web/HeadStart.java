package dev.toolcall.web;

import java.time.Duration;
import java.util.concurrent.atomic.AtomicBoolean;

import dev.toolcall.chat.ChatEvent;
import dev.toolcall.concurrent.Deadlines;
import reactor.core.Disposable;
import reactor.core.Disposables;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;
import reactor.core.publisher.Sinks;
import reactor.util.context.Context;

/**
 * Starts a run before its response, so that an early failure can still be a status.
 */
final class HeadStart {

	private HeadStart() {
	}

	/**
	 * Start a run. Its events are buffered, so a slow browser holds no conversation.
	 * @return all its events, once there is one or the patience has run out; or its
	 * failure, if that comes first. Cancelling either cancels the run.
	 */
	static Mono<Flux<ChatEvent>> give(Flux<ChatEvent> run, Duration patience) {
		return Mono.create((status) -> {
			Sinks.Many<ChatEvent> events = Sinks.many().unicast().onBackpressureBuffer();
			Disposable.Swap running = Disposables.swap();
			AtomicBoolean settled = new AtomicBoolean();
			Runnable begin = () -> {
				if (!settled.getAndSet(true)) {
					status.success(events.asFlux().doOnCancel(running::dispose));
				}
			};
			status.onCancel(() -> {
				if (!settled.getAndSet(true)) {
					running.dispose();
				}
			});
			status.onDispose(Deadlines.after(patience.toNanos(), begin));
			running.update(run.doOnNext((event) -> begin.run()).subscribe(events::tryEmitNext, (failure) -> {
				if (settled.getAndSet(true)) {
					events.tryEmitError(failure);
				}
				else {
					status.error(failure);
				}
			}, events::tryEmitComplete, Context.of(status.contextView())));
		});
	}

}
