package dev.toolcall.chat;

import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Objects;

import dev.toolcall.chat.ChatException.Reason;
import dev.toolcall.chat.ChatResult.Status;
import dev.toolcall.conversation.ConversationException;
import dev.toolcall.conversation.History;
import dev.toolcall.conversation.Input;
import dev.toolcall.conversation.Pause;
import dev.toolcall.conversation.Session;
import dev.toolcall.conversation.Turn;
import dev.toolcall.model.Message;
import dev.toolcall.model.ModelReply;
import dev.toolcall.model.ModelRequest;
import dev.toolcall.model.ToolChoice;
import dev.toolcall.tool.RunScope;
import dev.toolcall.tool.ToolCatalog;
import org.jspecify.annotations.Nullable;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;

/**
 * The loop: offer the tools, ask the model, run its calls, and again until the
 * {@link Goal} is met. It works on a conversation that its {@link Run} has opened.
 */
final class Loop {

	private final Engine engine;

	private final Goal goal;

	private final Session session;

	private final History history;

	private final Progress progress;

	private final boolean stream;

	/** The request, with the settings of the paused run that it continues, if any. */
	private final Spec spec;

	private final Selection selection;

	private final @Nullable String system;

	/** The request's messages, until the first turn adds them to the history. */
	private @Nullable Input input;

	Loop(Engine engine, Spec request, Goal goal, boolean stream, Session session, Progress progress) {
		this.engine = engine;
		this.goal = goal;
		this.stream = stream;
		this.session = session;
		this.history = session.history();
		this.progress = progress;
		this.input = new Input(request.messages(), engine.runner());
		boolean continuing = !session.isGuest() && (this.input.isEmpty() || !request.decisions.isEmpty());
		Pause pause = continuing ? this.history.pause() : null;
		this.spec = (pause != null) ? request.continuing(pause) : request;
		this.selection = select(this.spec, List.of());
		boolean decidingForAnother = session.isGuest() && !request.decisions.isEmpty();
		this.system = this.history.system(decidingForAnother ? null : request.system,
				(pause != null) ? pause.system() : engine.settings().systemPrompt());
	}

	Flux<ChatEvent> run() {
		Flux<ChatEvent> turns = Flux.defer(this::turn).repeat(this.progress::isGoingOn);
		return resume().concatWith(turns);
	}

	private Flux<ChatEvent> turn() {
		if (!this.progress.isGoingOn()) {
			return Flux.empty();
		}
		this.progress.checkLimits(this.engine.settings());
		return this.selection.next().flatMapMany((all) -> {
			Offer offer = all.showing(this.goal.narrow(all.shown()));
			ToolChoice choice = offer.check(this.goal.choice(requestedChoice(), offer.shown()));
			addInput();
			Exchange exchange = new Exchange(new ModelRequest(this.history.prompt(this.system),
					offer.shown().definitions(), choice, this.spec.model, this.spec.options, this.stream));
			Offer callable = (choice.mode() == ToolChoice.Mode.NONE) ? offer.showing(ToolCatalog.EMPTY) : offer;
			return this.session.flush()
				.thenMany(exchange.send(this.engine.model()))
				.concatWith(Flux.defer(() -> onReply(exchange, callable)))
				.onErrorResume(this::recover);
		});
	}

	private Flux<ChatEvent> onReply(Exchange exchange, Offer offer) {
		ModelReply reply = exchange.reply();
		List<ChatEvent> events = exchange.missed();
		events.add(this.progress.replied(reply));
		Round round = record(reply);
		if (reply.finish() != ModelReply.Finish.COMPLETE) {
			boolean refused = reply.finish() == ModelReply.Finish.REFUSED;
			if (round != null) {
				round.drop(refused ? "the reply was refused" : "the reply was cut off");
			}
			this.progress.end(refused ? Status.REFUSED : Status.TRUNCATED);
		}
		else if (round != null) {
			return Flux.fromIterable(events).concatWith(dispatch(round, offer, this.selection, true));
		}
		else {
			Message objection = this.goal.objectTo();
			if (objection != null) {
				this.history.say(objection);
			}
			else {
				this.progress.end(Status.COMPLETED);
			}
		}
		return Flux.fromIterable(events);
	}

	private Flux<ChatEvent> dispatch(Round round, Offer offer, Selection selection, boolean mayConclude) {
		Dispatch dispatch = new Dispatch(round, offer, selection.scope(), this.session, this.engine.runner(),
				this.progress::isDraining);
		return this.progress.whileToolsRun(dispatch.run().concatWith(Mono.defer(() -> {
			if (round.turn().isOpen()) {
				this.progress.end(Status.AWAITING_APPROVAL);
				return this.session.pause(dispatch.waiting(), selection.pause(offer, this.system)).then(Mono.empty());
			}
			String answer = mayConclude ? this.goal.conclude(round) : null;
			if (answer == null) {
				return Mono.empty();
			}
			this.history.say(Message.assistant(answer));
			this.progress.answer(answer);
			return this.stream ? Mono.just(new ChatEvent.TextDelta(answer)) : Mono.empty();
		})));
	}

	/** Deal with the calls that an earlier run left open, before the model hears more. */
	private Flux<ChatEvent> resume() {
		Turn open = this.history.openTurn();
		if (open == null) {
			return this.spec.decisions.isEmpty() ? Flux.empty() : Flux.error(ConversationException.noPendingCall());
		}
		boolean newMessage = !Objects.requireNonNull(this.input).isEmpty();
		Round round = new Round(open, this.session, this.engine.runner());
		Resumption resumption = new Resumption(round, this.session, this.spec.decisions, newMessage);
		if (this.session.isGuest()) {
			resumption.settleAsGuest();
			this.progress.add(round);
			if (!this.spec.decisions.isEmpty()) {
				this.progress.end(Status.AWAITING_APPROVAL);
			}
			return announce(round);
		}
		Selection earlier = select(asPaused(open.pause()), resumption.toolNames());
		// The request's own choice of tools goes first, so
		// that a wrong one changes nothing.
		return this.selection.next().then(earlier.next()).flatMapMany((offer) -> {
			resumption.settle(offer);
			this.progress.add(round);
			return announce(round).concatWith(Flux.defer(() -> dispatch(round, offer, earlier, !newMessage)));
		});
	}

	/** Open calls belong to the run that made them, whatever this request picks. */
	private Spec asPaused(@Nullable Pause pause) {
		if (pause == null) {
			return this.spec;
		}
		Spec paused = this.spec.continuing(pause);
		paused.picks = null;
		return paused;
	}

	private Flux<ChatEvent> announce(Round round) {
		List<ChatEvent> events = new ArrayList<>();
		round.results().forEach((result) -> events.add(new ChatEvent.ToolFinished(result)));
		return events.isEmpty() ? Flux.empty() : this.session.flush().thenMany(Flux.fromIterable(events));
	}

	private void addInput() {
		if (this.input == null) {
			return;
		}
		if (this.input.isEmpty() && !this.history.awaitsReply()) {
			throw new ChatException(Reason.CONFIGURATION,
					"There is nothing for the model to answer. Add a message with user(...).");
		}
		this.history.add(this.input);
		this.input = null;
	}

	/** Return the round of the reply's calls, if it has any. */
	private @Nullable Round record(ModelReply reply) {
		Message message = reply.message();
		if (message.toolCalls().isEmpty() && message.text().isBlank()) {
			// Providers refuse a history with an empty message in it.
			if (reply.refusal() != null && !reply.refusal().isBlank()) {
				this.history.say(Message.assistant(reply.refusal()));
			}
			return null;
		}
		return this.progress.say(message, this.session, this.engine.runner());
	}

	private Flux<ChatEvent> recover(Throwable failure) {
		Message reminder = this.goal.recoverFrom(failure);
		if (reminder == null) {
			return Flux.error(failure);
		}
		this.history.say(reminder);
		return Flux.empty();
	}

	private ToolChoice requestedChoice() {
		return (this.progress.turns() > 0 && this.spec.toolChoice.forced()) ? ToolChoice.auto() : this.spec.toolChoice;
	}

	private Selection select(Spec spec, Collection<String> resumed) {
		return new Selection(this.engine, spec, this.goal,
				new RunScope(spec.context, this.session.id(), this.history.state()), resumed);
	}

}
