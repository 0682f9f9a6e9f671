package dev.toolcall.chat;

import java.util.ArrayList;
import java.util.List;

import dev.toolcall.chat.ChatResult.Status;
import dev.toolcall.concurrent.Then;
import dev.toolcall.concurrent.UntrustedMark;
import dev.toolcall.conversation.ConversationException;
import dev.toolcall.history.History;
import dev.toolcall.history.Input;
import dev.toolcall.history.LoggedMessage;
import dev.toolcall.history.OpenConversation;
import dev.toolcall.review.ReviewOutcomes;
import dev.toolcall.tool.ToolRunner;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;

/**
 * All that comes before a run's first turn: it settles what holds for the run, deals with
 * the calls that earlier runs left open or sent to review, and hands over to the
 * {@link Loop}.
 */
final class Opening {

	private final RunState run;

	private final Input input;

	private final Selection selection;

	/** Begin with a run that is under its request as that was given. */
	Opening(RunState asked) {
		Spec.Sequel sequel = asked.spec().sequel;
		if (sequel != null && sequel.size() != asked.history().size()) {
			throw new ChatException(ChatException.Reason.CONVERSATION_BUSY,
					"Another run has just changed the conversation.");
		}
		this.input = new Input(asked.spec().messages(), (sequel != null) ? sequel.label() : null, asked.runner());
		this.run = asked.under(Grants.settle(asked, !this.input.isEmpty()));
		this.selection = new Selection(this.run, List.of());
	}

	Flux<ChatEvent> run() {
		return Flux.deferContextual((context) -> {
			this.run.history().within(UntrustedMark.within(context, this.run.spec().untrusted));
			return Then.more(resume(),
					() -> Then.many(tellOfReviews(), new Loop(this.run, this.selection, this.input)::run));
		});
	}

	private Mono<Void> tellOfReviews() {
		History history = this.run.history();
		if (!this.run.progress().isGoingOn() || !ReviewOutcomes.areAwaited(history)) {
			return Mono.empty();
		}
		if (!history.awaitsReply()) {
			// A run that fails before its first turn leaves a notice to be continued.
			history.grant(Grants.forWordsOnly(this.run));
		}
		ToolRunner runner = this.run.runner();
		return runner.threads()
			.offload(Mono.fromRunnable(
					() -> runner.extensions().get(ReviewOutcomes.class).forEach((outcomes) -> outcomes.tell(history))));
	}

	private Flux<ChatEvent> resume() {
		OpenConversation conversation = this.run.conversation();
		List<Spec.Decision> decisions = this.run.spec().decisions;
		LoggedMessage open = this.run.history().openReply();
		if (open == null) {
			return decisions.isEmpty() ? Flux.empty() : Flux.error(ConversationException.noPendingCall());
		}
		boolean newMessage = !this.input.isEmpty();
		ReplyCalls calls = new ReplyCalls(open, conversation, this.run.runner());
		Resumption resumption = new Resumption(calls, conversation, decisions, newMessage);
		if (!conversation.isRequester()) {
			resumption.settleForAnother();
			this.run.progress().add(calls);
			if (!decisions.isEmpty()) {
				this.run.progress().end(Status.AWAITING_APPROVAL);
			}
			return announce(calls);
		}
		Selection earlier = new Selection(this.run.under(Grants.forOpenCalls(this.run, open)), resumption.toolNames());
		// The request's own choice of tools goes first, so
		// that a wrong one changes nothing.
		return this.selection.next().then(Mono.defer(earlier::next)).flatMapMany((offer) -> {
			resumption.settle(offer);
			this.run.progress().add(calls);
			return announce(calls)
				.concatWith(Flux.defer(() -> new Dispatch(this.run, earlier, offer, calls).run(!newMessage)));
		});
	}

	private Flux<ChatEvent> announce(ReplyCalls calls) {
		List<ChatEvent> events = new ArrayList<>();
		calls.results().forEach((result) -> events.add(new ChatEvent.ToolFinished(result)));
		return events.isEmpty() ? Flux.empty() : this.run.conversation().flush().thenMany(Flux.fromIterable(events));
	}

}
