package dev.toolcall.chat;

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

	/** The request's messages, until the first turn adds them to the history. */
	private @Nullable Input input;

	Prompting(RunState run, Input input) {
		this.run = run;
		this.input = input;
	}

	/** Return the next turn, once all that it sends is stored. */
	Mono<Turn> prepare(Offer all) {
		Spec spec = this.run.spec();
		Goal goal = this.run.goal();
		Offer offer = all.showing(goal.narrow(all.shown()));
		ToolChoice choice = offer.check(goal.choice(requestedChoice(), offer.shown()));
		addInput();
		ModelRequest request = new ModelRequest(this.run.history().prompt(spec.system), offer.shown().definitions(),
				choice, spec.model, spec.options, this.run.stream());
		Offer callable = (choice.mode() == ToolChoice.Mode.NONE) ? offer.showing(ToolCatalog.EMPTY) : offer;
		return this.run.conversation().flush().thenReturn(new Turn(request, callable));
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

	private void addInput() {
		if (this.input == null) {
			return;
		}
		if (this.input.isEmpty() && !this.run.history().awaitsReply()) {
			throw new ChatException(Reason.CONFIGURATION,
					"There is nothing for the model to answer. Add a message with user(...).");
		}
		this.run.history().add(this.input);
		this.input = null;
	}

	private ToolChoice requestedChoice() {
		ToolChoice choice = this.run.spec().toolChoice;
		return (this.run.progress().turns() > 0 && choice.forced()) ? ToolChoice.auto() : choice;
	}

}
