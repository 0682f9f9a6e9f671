package dev.toolcall.chat;

import java.util.List;
import java.util.Set;
import java.util.function.Function;

import dev.toolcall.chat.ChatException.Reason;
import dev.toolcall.concurrent.Then;
import dev.toolcall.history.Input;
import dev.toolcall.history.Shortening;
import dev.toolcall.model.Message;
import dev.toolcall.model.ModelEvent;
import dev.toolcall.model.ModelException;
import dev.toolcall.model.ModelReply;
import dev.toolcall.model.ModelRequest;
import dev.toolcall.model.ToolChoice;
import dev.toolcall.model.ToolDefinition;
import dev.toolcall.tool.ToolCatalog;
import org.jspecify.annotations.Nullable;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;

/**
 * Makes each request of a run from its history, and mends the history when a request is
 * refused for something that it can change.
 */
final class Prompting implements Turn.Watcher {

	private final RunState run;

	private final Set<String> requested;

	private final Fitting fitting;

	private final Attaching attaching;

	/** The request's messages, until the first turn adds them to the history. */
	private @Nullable Input input;

	/** The tools for which the grant was last set. */
	private @Nullable ToolCatalog granted;

	/** Whether a piece of the current reply has come. */
	private boolean begun;

	/** The failure after which the next prompt is another. */
	private @Nullable Throwable mended;

	private @Nullable Turn given;

	Prompting(RunState run, Input input, Set<String> requested) {
		this.requested = requested;
		this.run = run;
		this.input = input;
		this.fitting = new Fitting(run);
		this.attaching = new Attaching(run);
	}

	/** Ask the next turn, once all that it sends is stored. */
	Flux<ChatEvent> prepare(Offer all, Function<Turn, Flux<ChatEvent>> ask) {
		Turn given = this.given;
		this.given = null;
		this.begun = false;
		return (given != null) ? ask.apply(given) : fromHistory(all, ask);
	}

	/** Have the next turn be one whose prompt holds what is not to be logged. */
	void askNext(Turn turn) {
		this.given = turn;
	}

	private Flux<ChatEvent> fromHistory(Offer all, Function<Turn, Flux<ChatEvent>> ask) {
		Spec spec = this.run.spec();
		Goal goal = this.run.goal();
		Offer offer = all.showing(goal.narrow(all.shown()));
		ToolChoice choice = offer.check(goal.choice(requestedChoice(), offer.shown()));
		if (this.input != null) {
			add(this.input);
			this.input = null;
			grant(offer);
		}
		List<ToolDefinition> tools = offer.shown().definitions();
		Offer callable = (choice.mode() == ToolChoice.Mode.NONE) ? offer.showing(ToolCatalog.EMPTY) : offer;
		return Then.one(this.run.conversation().flush(), () -> this.attaching.attach(this.fitting.messages(tools)))
			.flatMapMany((messages) -> {
				// Tools that have come since go into the reply's write, and cost no
				// other.
				grant(offer);
				return ask.apply(
						new Turn(new ModelRequest(messages, tools, choice, spec.model, spec.options, this.run.stream()),
								callable));
			});
	}

	@Override
	public @Nullable Shortening shortening() {
		return this.fitting.shortening();
	}

	@Override
	public ModelEvent heard(ModelEvent event, Turn turn) {
		if (!(event instanceof ModelEvent.Finished finished)) {
			this.begun = true;
			return event;
		}
		ModelReply reply = finished.reply();
		if (!reply.message().notes().promptFiltered()) {
			this.fitting.taken(reply);
			this.attaching.taken();
			return event;
		}
		if (this.fitting.filtered(mayRepeat(turn))) {
			ModelException stop = new ModelException(ModelException.Reason.PROVIDER, "A filter stopped the prompt.");
			this.mended = stop;
			throw stop;
		}
		String wayOut = (this.run.conversation().id() != null)
				? "What was new in it is left out of later prompts, so go on with another message."
				: "Leave what was new in it out of the next request.";
		return new ModelEvent.Finished(new ModelReply(reply.message(), reply.finish(), reply.usage(),
				(reply.refusal() != null) ? reply.refusal() + " " + wayOut : wayOut, reply.id(), reply.model()));
	}

	@Override
	public Throwable refused(ModelException refusal, Turn turn) {
		if (!mayRepeat(turn)) {
			return refusal;
		}
		if (this.attaching.mayExplain(refusal)) {
			this.mended = this.attaching.suspectMore() ? refusal : null;
			return (this.mended != null) ? refusal : this.attaching.blame(refusal);
		}
		if (!Fitting.isTooLong(refusal)) {
			return refusal;
		}
		ChatException hopeless = this.fitting.refused(refusal);
		this.mended = refusal;
		return (hopeless != null) ? hopeless : refusal;
	}

	/** A subscriber cannot be made to forget the start of a reply. */
	private boolean mayRepeat(Turn turn) {
		return !turn.isScripted() && !(this.begun && this.run.stream());
	}

	/** Complete if the turn that failed is worth another try, or else fail. */
	Mono<ChatEvent> recover(Throwable failure) {
		if (failure.equals(this.mended)) {
			this.mended = null;
			return Mono.empty();
		}
		Message reminder = this.run.goal().recoverFrom(failure);
		if (reminder == null) {
			return Mono.error(failure);
		}
		this.run.history().say(reminder);
		return Mono.empty();
	}

	private void grant(Offer offer) {
		if (offer.allowed() != this.granted && !this.run.spec().foreign) {
			this.granted = offer.allowed();
			this.run.history().grant(Grants.of(this.run, offer.allowed(), this.requested));
		}
	}

	private void add(Input input) {
		if (input.isEmpty() && !this.run.history().awaitsReply()) {
			throw new ChatException(Reason.CONFIGURATION,
					"There is nothing for the model to answer. Add a message with user(...).");
		}
		this.run.history().add(input);
	}

	private ToolChoice requestedChoice() {
		ToolChoice choice = this.run.spec().toolChoice;
		return (this.run.progress().turns() > 0 && choice.forced()) ? ToolChoice.auto() : choice;
	}

}
