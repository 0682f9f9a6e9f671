package dev.toolcall.web;

import java.time.Duration;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Function;

import dev.toolcall.chat.ChatEvent;
import dev.toolcall.chat.ChatException;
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

	/** A browser that goes just as the response begins leaves it with no subscriber. */
	private static final Duration UNCLAIMED = Duration.ofSeconds(5);

	private HeadStart() {
	}

	/**
	 * Start a run. Its events are buffered, so a slow browser holds no conversation.
	 * @param shown what the browser gets of the events. It may subscribe to them late.
	 * @return all of that, once there is an event or the patience has run out; or the
	 * run's failure, if that comes first. Cancelling either cancels the run.
	 */
	static <T> Mono<Flux<T>> give(Flux<ChatEvent> run, Duration patience, Function<Flux<ChatEvent>, Flux<T>> shown) {
		return Mono.create((status) -> {
			Sinks.Many<ChatEvent> events = Sinks.many().unicast().onBackpressureBuffer();
			Disposable.Swap running = Disposables.swap();
			AtomicBoolean settled = new AtomicBoolean();
			Runnable begin = () -> {
				if (!settled.getAndSet(true)) {
					Disposable unclaimed = Deadlines.after(UNCLAIMED.toNanos(), () -> abandon(running, events));
					status.success(shown.apply(events.asFlux())
						.doOnSubscribe((subscription) -> unclaimed.dispose())
						.doOnCancel(running::dispose));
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

	/** The subscriber may only be late, and must not wait for ever. */
	private static void abandon(Disposable running, Sinks.Many<ChatEvent> events) {
		running.dispose();
		ChatException stopped = new ChatException(ChatException.Reason.CANCELLED,
				"The run was stopped, since its response was not begun within " + UNCLAIMED.toSeconds() + " s.");
		// The run's last event may still be on its way in.
		while (events.tryEmitError(stopped) == Sinks.EmitResult.FAIL_NON_SERIALIZED) {
			Thread.onSpinWait();
		}
	}

}
