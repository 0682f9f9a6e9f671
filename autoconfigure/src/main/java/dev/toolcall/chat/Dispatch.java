package dev.toolcall.chat;

import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;

import dev.toolcall.chat.ChatResult.Status;
import dev.toolcall.concurrent.Then;
import dev.toolcall.history.LoggedCall;
import dev.toolcall.model.Message;
import dev.toolcall.model.ToolCall;
import dev.toolcall.tool.IncomingCall;
import dev.toolcall.tool.ToolContext;
import dev.toolcall.tool.ToolException;
import dev.toolcall.tool.ToolFunction;
import dev.toolcall.tool.ToolResult;
import dev.toolcall.tool.ToolRunner;
import org.jspecify.annotations.Nullable;
import org.reactivestreams.Publisher;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;

/**
 * Runs those calls of a reply that can run now: together, except that a sequential call
 * runs alone, after all those before it and before all those after it. Each start is
 * stored before the tool starts, and each result before it is announced.
 */
final class Dispatch {

	private final RunState run;

	private final Selection selection;

	private final Offer offer;

	private final ReplyCalls calls;

	private final ToolRunner runner;

	private final Set<LoggedCall> waiting = ConcurrentHashMap.newKeySet(0);

	/** How many calls lie before the batch that runs now. */
	private int passed;

	private boolean afterDenial;

	private boolean afterReview;

	private boolean afterOpen;

	Dispatch(RunState run, Selection selection, Offer offer, ReplyCalls calls) {
		this.run = run;
		this.selection = selection;
		this.offer = offer;
		this.calls = calls;
		this.runner = run.runner();
	}

	/**
	 * Run the calls, and pause the run if some wait for a person.
	 * @param mayConclude whether their results can be the run's answer
	 */
	Flux<ChatEvent> run(boolean mayConclude) {
		// Also for one batch: so none starts until the subscriber asks for more.
		Flux<ChatEvent> results = Flux.fromIterable(this.runner.batches(this.calls.all(), this::isSequential))
			.concatMap(this::run);
		return this.run.progress()
			.whileToolsRun(Flux.concat(results,
					Mono.defer(() -> this.calls.reply().isOpen() ? pause() : mayConclude ? conclude() : Mono.empty())));
	}

	private Mono<ChatEvent> pause() {
		this.run.progress().end(Status.AWAITING_APPROVAL);
		List<LoggedCall> inOrder = this.calls.all().stream().filter(this.waiting::contains).toList();
		return this.run.conversation().pause(inOrder).then(Mono.empty());
	}

	private Mono<ChatEvent> conclude() {
		Goal.Conclusion conclusion = this.run.goal().conclude(this.calls);
		if (conclusion == null) {
			return Mono.empty();
		}
		this.run.history().say(Message.assistant(conclusion.text()));
		this.run.progress().conclude(conclusion);
		return this.run.stream() ? Mono.just(new ChatEvent.TextDelta(conclusion.text())) : Mono.empty();
	}

	/** Run calls that may overlap, and that follow all calls before them. */
	private Publisher<ChatEvent> run(List<LoggedCall> batch) {
		int first = batch.get(0).index();
		for (LoggedCall earlier : this.calls.all().subList(this.passed, first)) {
			this.afterDenial |= earlier.isDenied();
			this.afterReview |= earlier.review() != null;
			this.afterOpen |= !earlier.isFinished();
		}
		this.passed = first;
		return (batch.size() == 1) ? run(batch.get(0)) : Flux.fromIterable(batch).flatMap(this::run, batch.size(), 1);
	}

	private Mono<ChatEvent> run(LoggedCall call) {
		if (this.afterReview && !call.isFinished() && call.starts() == 0) {
			this.calls.skip(call, "a call before it waits for review");
			return announce(call);
		}
		if (call.isFinished() || call.isUndecided()) {
			return Mono.empty();
		}
		if (this.afterDenial && !call.isApproved() && call.starts() == 0) {
			this.calls.skip(call, "a call before it was denied");
			return announce(call);
		}
		IncomingCall incoming = new CallInRun(call);
		if (this.afterOpen) {
			// It cannot run yet, but a person can be asked about it now, with the rest.
			return this.runner.needsApproval(incoming).filter(Boolean::booleanValue).flatMap((yes) -> hold(call));
		}
		return this.runner.run(incoming).singleOptional().flatMap((result) -> {
			result.ifPresent((present) -> this.calls.finish(call, present, tool(call)));
			return result.isPresent() ? announce(call) : hold(call);
		});
	}

	private Mono<ChatEvent> hold(LoggedCall call) {
		this.waiting.add(call);
		return Mono.empty();
	}

	private Mono<ChatEvent> announce(LoggedCall call) {
		ToolResult result = this.calls.result(call);
		return Then.one(this.run.conversation().flush(),
				() -> (result != null) ? Mono.just(new ChatEvent.ToolFinished(result)) : Mono.empty());
	}

	/** A call that waited keeps its place, also if its tool has gone since. */
	private boolean isSequential(LoggedCall call) {
		ToolFunction shown = tool(call);
		ToolFunction tool = (shown != null) ? shown : this.offer.allowed().find(call.toolCall().name());
		return (tool == null && call.wasPutToAPerson()) || this.runner.isSequential(tool);
	}

	private @Nullable ToolFunction tool(LoggedCall call) {
		return this.offer.shown().find(call.toolCall().name());
	}

	private final class CallInRun implements IncomingCall {

		private final LoggedCall call;

		CallInRun(LoggedCall call) {
			this.call = call;
		}

		@Override
		public ToolCall call() {
			return this.call.toolCall();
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
			return Dispatch.this.selection.scope()
				.forCall(call().id(), () -> Dispatch.this.calls.reply().idempotencyKey(this.call));
		}

		@Override
		public boolean approved() {
			return this.call.isApproved() || this.call.starts() > 0;
		}

		@Override
		public boolean afterUntrustedText() {
			return Dispatch.this.calls.reply().isUntrusted();
		}

		@Override
		public void starting() {
			if (Dispatch.this.run.progress().isDraining() || !Dispatch.this.run.history().start(this.call)) {
				throw stopped();
			}
			flush();
		}

		@Override
		public void storeState() {
			flush();
			if (Dispatch.this.run.progress().isDraining() || Dispatch.this.run.history().isSealed()) {
				throw stopped();
			}
		}

		private void flush() {
			try {
				Dispatch.this.run.conversation().flushNow();
			}
			catch (InterruptedException ex) {
				Thread.currentThread().interrupt();
				throw stopped();
			}
		}

		private static ToolException stopped() {
			return new ToolException("The call was not run: the run was stopped before it could start.");
		}

	}

}
