package dev.toolcall.chat;

import dev.toolcall.history.Input;
import org.jspecify.annotations.Nullable;
import reactor.core.publisher.Flux;

/**
 * The loop: choose the tools, make the prompt, ask, judge the reply, run the calls, and
 * again until a step ends the run. A feature belongs in one of those steps, and not here.
 */
final class Loop {

	private final RunState run;

	private final Selection selection;

	private final Prompting prompting;

	private final Judge judge;

	Loop(RunState run, Selection selection, Input input) {
		this.run = run;
		this.selection = selection;
		this.prompting = new Prompting(run, input, selection.requested());
		this.judge = new Judge(run, this.prompting::askNext);
	}

	Flux<ChatEvent> run() {
		Progress progress = this.run.progress();
		return Flux.defer(() -> progress.isGoingOn() ? turn() : Flux.empty()).repeat(progress::isGoingOn);
	}

	private Flux<ChatEvent> turn() {
		this.run.progress().checkLimits(this.run.engine().settings());
		return this.selection.next()
			.flatMapMany((offer) -> this.prompting.prepare(offer, this::ask).onErrorResume(this.prompting::recover));
	}

	private Flux<ChatEvent> ask(Turn turn) {
		return turn.send(this.run.model(), this.prompting).concatWith(Flux.defer(() -> {
			Judge.Verdict verdict = this.judge.judge(turn);
			return Flux.fromIterable(verdict.events()).concatWith(dispatch(verdict.calls(), turn.offer()));
		}));
	}

	private Flux<ChatEvent> dispatch(@Nullable ReplyCalls calls, Offer offer) {
		return (calls != null) ? new Dispatch(this.run, this.selection, offer, calls).run(true) : Flux.empty();
	}

}
