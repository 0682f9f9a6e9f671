package dev.toolcall.sample.web;

import java.util.List;
import java.util.UUID;

import dev.toolcall.chat.ChatRequest;
import dev.toolcall.sample.Desk;
import org.jspecify.annotations.Nullable;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;
import reactor.core.publisher.Sinks;

import org.springframework.http.HttpStatus;
import org.springframework.web.server.ResponseStatusException;

/**
 * One conversation, and the events of all its runs. A run belongs to no connection, so a
 * reload interrupts nothing: the page is sent the events again, and then the new ones.
 */
final class Chat {

	private static final int EVENTS_KEPT = 100_000;

	private final String id = UUID.randomUUID().toString();

	private final Sinks.Many<Object> events = Sinks.many().replay().limit(EVENTS_KEPT);

	private final Desk desk;

	/** Stops the current run, if there is one. */
	private Sinks.@Nullable Empty<Void> stop;

	Chat(Desk desk) {
		this.desk = desk;
	}

	/** Return {@link PageEvent}s, and between them each run's {@code ChatEvent}s. */
	Flux<Object> events() {
		return this.events.asFlux().startWith(new PageEvent.Connected());
	}

	void ask(String text) {
		start(new PageEvent.Asked(text), this.desk.request(this.id).user(text));
	}

	void approve(String pendingId) {
		start(new PageEvent.Decided(pendingId, true), this.desk.request(this.id).approve(pendingId));
	}

	void deny(String pendingId) {
		start(new PageEvent.Decided(pendingId, false),
				this.desk.request(this.id).deny(pendingId, "The user did not approve it."));
	}

	synchronized void stop() {
		if (this.stop != null) {
			this.stop.tryEmitEmpty();
		}
	}

	synchronized void close() {
		stop();
		this.events.tryEmitComplete();
	}

	private synchronized void start(PageEvent cause, ChatRequest request) {
		if (this.stop != null) {
			throw new ResponseStatusException(HttpStatus.CONFLICT, "The desk is still working. Wait, or press Stop.");
		}
		this.stop = Sinks.empty();
		publish(cause);
		request.stream()
			// Cancelling the stream is all that it takes to stop a run.
			.takeUntilOther(this.stop.asMono())
			.cast(Object.class)
			.onErrorResume((ex) -> Mono.just(new PageEvent.Failed(String.valueOf(ex.getMessage()))))
			.concatWith(Mono.defer(this::idle))
			.subscribe(this::publish);
	}

	private Mono<PageEvent> idle() {
		return this.desk.pendingCalls(this.id).onErrorReturn(List.of()).map(PageEvent.Idle::new);
	}

	private synchronized void publish(Object event) {
		if (event instanceof PageEvent.Idle) {
			this.stop = null;
		}
		this.events.tryEmitNext(event);
	}

}
