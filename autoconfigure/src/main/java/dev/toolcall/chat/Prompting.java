package dev.toolcall.chat;

import java.util.Set;

import dev.toolcall.chat.ChatException.Reason;
import dev.toolcall.history.Input;
import dev.toolcall.model.Message;
import dev.toolcall.model.ModelRequest;
import dev.toolcall.model.ToolChoice;
import dev.toolcall.tool.ToolCatalog;
import org.jspecify.annotations.Nullable;
import reactor.core.publisher.Mono;

/**
 * Makes each request of a run from its history, and mends the history when a request is
 * refused for something that it can change.
 */
final class Prompting {

	private final RunState run;

	private final Set<String> requested;

	/** The request's messages, until the first turn adds them to the history. */
	private @Nullable Input input;

	/** The tools for which the grant was last set. */
	private @Nullable ToolCatalog granted;

	Prompting(RunState run, Input input, Set<String> requested) {
		this.requested = requested;
		this.run = run;
		this.input = input;
	}

	/** Return the next turn, once all that it sends is stored. */
	Mono<Turn> prepare(Offer all) {
		Spec spec = this.run.spec();
		Goal goal = this.run.goal();
		Offer offer = all.showing(goal.narrow(all.shown()));
		ToolChoice choice = offer.check(goal.choice(requestedChoice(), offer.shown()));
		if (this.input != null) {
			add(this.input);
			this.input = null;
			grant(offer);
		}
		ModelRequest request = new ModelRequest(this.run.history().prompt(spec.system), offer.shown().definitions(),
				choice, spec.model, spec.options, this.run.stream());
		Offer callable = (choice.mode() == ToolChoice.Mode.NONE) ? offer.showing(ToolCatalog.EMPTY) : offer;
		return this.run.conversation().flush().then(Mono.fromSupplier(() -> {
			// Tools that have come since go into the reply's write, and cost no other.
			grant(offer);
			return new Turn(request, callable);
		}));
	}

	/** Complete if the turn that failed is worth another try, or else fail. */
	Mono<ChatEvent> recover(Throwable failure) {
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
