package dev.toolcall.chat;

import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.BooleanSupplier;

import dev.toolcall.conversation.Session;
import dev.toolcall.conversation.Slot;
import dev.toolcall.model.ToolCall;
import dev.toolcall.tool.CallTicket;
import dev.toolcall.tool.RunScope;
import dev.toolcall.tool.ToolContext;
import dev.toolcall.tool.ToolException;
import dev.toolcall.tool.ToolFunction;
import dev.toolcall.tool.ToolRunner;
import org.jspecify.annotations.Nullable;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;

/**
 * Runs those calls of a {@link Round} that can run now: together, except that a
 * sequential call runs alone and only after all those before it. Each start is stored
 * before the tool starts, and each result before it is announced.
 */
final class Dispatch {

	private final Round round;

	private final Offer offer;

	private final RunScope scope;

	private final Session session;

	private final ToolRunner runner;

	private final BooleanSupplier draining;

	private final Set<Slot> waiting = ConcurrentHashMap.newKeySet(0);

	Dispatch(Round round, Offer offer, RunScope scope, Session session, ToolRunner runner, BooleanSupplier draining) {
		this.round = round;
		this.offer = offer;
		this.scope = scope;
		this.session = session;
		this.runner = runner;
		this.draining = draining;
	}

	Flux<ChatEvent> run() {
		return Flux.fromIterable(this.runner.batches(this.round.turn().slots(), this::tool))
			.concatMap((batch) -> (batch.size() == 1) ? run(batch.get(0))
					: Flux.fromIterable(batch).flatMap(this::run, batch.size(), 1));
	}

	/** Return the calls that were found to need approval, in order. */
	List<Slot> waiting() {
		return this.round.turn().slots().stream().filter(this.waiting::contains).toList();
	}

	private Mono<ChatEvent> run(Slot slot) {
		if (slot.isFinished() || slot.isUndecided()) {
			return Mono.empty();
		}
		Ticket ticket = new Ticket(slot);
		if (this.runner.isSequential(tool(slot))) {
			List<Slot> earlier = this.round.turn().slots().subList(0, slot.index());
			if (!slot.isApproved() && earlier.stream().anyMatch(Slot::isDenied)) {
				this.round.skip(slot, "a call before it was denied");
				return announce(slot);
			}
			if (!earlier.stream().allMatch(Slot::isFinished)) {
				// It cannot run yet, but a person can be asked
				// about it now, with the rest.
				return this.runner.needsApproval(ticket).filter(Boolean::booleanValue).flatMap((yes) -> hold(slot));
			}
		}
		return this.runner.run(ticket).singleOptional().flatMap((result) -> {
			result.ifPresent((present) -> this.round.finish(slot, present, tool(slot)));
			return result.isPresent() ? announce(slot) : hold(slot);
		});
	}

	private Mono<ChatEvent> hold(Slot slot) {
		this.waiting.add(slot);
		return Mono.empty();
	}

	private Mono<ChatEvent> announce(Slot slot) {
		return this.session.flush().then(Mono.justOrEmpty(this.round.result(slot)).map(ChatEvent.ToolFinished::new));
	}

	private @Nullable ToolFunction tool(Slot slot) {
		return this.offer.shown().find(slot.call().name());
	}

	private final class Ticket implements CallTicket {

		private final Slot slot;

		Ticket(Slot slot) {
			this.slot = slot;
		}

		@Override
		public ToolCall call() {
			return this.slot.call();
		}

		@Override
		public @Nullable ToolFunction tool() {
			return Dispatch.this.offer.find(call().name());
		}

		@Override
		public List<ToolFunction> offered() {
			return Dispatch.this.offer.shown().tools();
		}

		@Override
		public ToolContext context() {
			return Dispatch.this.scope.forCall(call().id(), () -> Dispatch.this.round.turn().idempotencyKey(this.slot));
		}

		@Override
		public boolean approved() {
			return this.slot.isApproved() || this.slot.starts() > 0;
		}

		@Override
		public void starting() {
			if (Dispatch.this.draining.getAsBoolean() || !Dispatch.this.session.history().start(this.slot)) {
				throw new ToolException("The call was not run: the run was stopped before it could start.");
			}
			try {
				Dispatch.this.session.flushNow();
			}
			catch (InterruptedException ex) {
				Thread.currentThread().interrupt();
				throw new ToolException("The call was not run: the run was stopped before it could start.");
			}
		}

	}

}
