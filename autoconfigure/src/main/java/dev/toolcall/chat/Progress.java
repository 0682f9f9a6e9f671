package dev.toolcall.chat;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;

import dev.toolcall.chat.ChatException.Reason;
import dev.toolcall.chat.ChatResult.Ending;
import dev.toolcall.chat.ChatResult.Status;
import dev.toolcall.history.LoggedMessage;
import dev.toolcall.history.OpenConversation;
import dev.toolcall.model.Citation;
import dev.toolcall.model.Message;
import dev.toolcall.model.ModelReply;
import dev.toolcall.model.Usage;
import dev.toolcall.tool.ToolResult;
import dev.toolcall.tool.ToolRunner;
import org.jspecify.annotations.Nullable;
import reactor.core.publisher.Flux;

/**
 * What a run has done so far. The loop adds to it, and whatever ends the run reads it,
 * from any thread.
 */
final class Progress {

	private final List<ReplyCalls> replies = new ArrayList<>();

	private Usage usage = Usage.NONE;

	private int turns;

	private String text = "";

	private String reasoning = "";

	private List<Citation> citations = List.of();

	/** Whether the last reply stopped midway, so that the next is the rest of it. */
	private boolean midway;

	private @Nullable String refusal;

	private @Nullable ToolResult outcome;

	private @Nullable Status status;

	private boolean inTools;

	private boolean draining;

	synchronized boolean isGoingOn() {
		return this.status == null;
	}

	synchronized int turns() {
		return this.turns;
	}

	/** Throw if the model must not be asked again. */
	synchronized void checkLimits(Engine.Settings limits) {
		if (this.draining) {
			throw shuttingDown();
		}
		if (this.turns >= limits.maxTurns()) {
			throw new ChatException(Reason.TURN_LIMIT, "The model had not answered after " + this.turns
					+ " turns. Raise toolcall.max-turns if the task needs more.");
		}
		if (this.usage.totalTokens() >= limits.maxTotalTokens()) {
			throw new ChatException(Reason.TOKEN_LIMIT, "The run has spent " + this.usage.totalTokens()
					+ " tokens, and toolcall.max-total-tokens is " + limits.maxTotalTokens() + ".");
		}
	}

	/** Return whether the limits allow another request. */
	synchronized boolean hasRoom(Engine.Settings limits) {
		return !this.draining && this.turns < limits.maxTurns() && this.usage.totalTokens() < limits.maxTotalTokens();
	}

	synchronized boolean hasCalls() {
		return !this.replies.isEmpty();
	}

	/** Return the last reply's text. */
	synchronized String text() {
		return this.text;
	}

	synchronized ChatEvent replied(ModelReply reply, String thoughts) {
		Message message = reply.message();
		this.usage = this.usage.plus(reply.usage());
		this.text = this.midway ? this.text + message.text() : message.text();
		this.citations = Spec.concat(this.midway ? this.citations : List.of(), message.notes().citations());
		this.midway = message.notes().paused() && message.toolCalls().isEmpty();
		if (!thoughts.isBlank()) {
			this.reasoning = this.reasoning.isEmpty() ? thoughts : this.reasoning + "\n\n" + thoughts;
		}
		this.refusal = reply.refusal();
		return new ChatEvent.TurnFinished(++this.turns, reply.usage());
	}

	/** Count a request that is no turn. */
	synchronized void spent(Usage usage) {
		this.usage = this.usage.plus(usage);
	}

	/** Add a reply to the history and its calls to the run, with no end in between. */
	synchronized @Nullable ReplyCalls say(Message reply, OpenConversation conversation, ToolRunner runner) {
		LoggedMessage logged = conversation.history().say(reply);
		ReplyCalls calls = logged.calls().isEmpty() ? null : new ReplyCalls(logged, conversation, runner);
		if (calls != null) {
			add(calls);
		}
		return calls;
	}

	synchronized void add(ReplyCalls calls) {
		this.replies.add(calls);
	}

	synchronized void conclude(Goal.Conclusion conclusion) {
		this.text = conclusion.text();
		this.outcome = conclusion.outcome();
		end(Status.COMPLETED);
	}

	synchronized void end(Status status) {
		this.status = status;
	}

	/** Mark work that a shutdown waits for. */
	Flux<ChatEvent> whileToolsRun(Flux<ChatEvent> work) {
		return work.doOnSubscribe((subscription) -> setInTools(true)).doOnComplete(() -> setInTools(false));
	}

	private synchronized void setInTools(boolean inTools) {
		this.inTools = inTools;
	}

	/** Return whether the run has work under way that must be let finish. */
	synchronized boolean drain() {
		this.draining = true;
		return this.inTools || this.status != null;
	}

	synchronized boolean isDraining() {
		return this.draining;
	}

	/** Give every open call a result, and let the history take no more. */
	synchronized void abandon(OpenConversation conversation) {
		if (!this.replies.isEmpty()) {
			this.replies.get(this.replies.size() - 1).abandon();
		}
		conversation.history().endRun(this.status == Status.COMPLETED);
		conversation.history().seal();
	}

	synchronized ChatResult result(OpenConversation conversation, boolean failed) {
		List<ToolResult> results = new ArrayList<>();
		this.replies.forEach((calls) -> results.addAll(calls.results()));
		Status status = (failed || this.status == null) ? Status.TRUNCATED : this.status;
		// Being let in to decide a call is no leave to read the conversation.
		boolean hidden = conversation.guest() != null && this.turns == 0;
		return new ChatResult(new Ending(status, this.text, this.refusal, this.outcome, this.reasoning, this.citations),
				Collections.unmodifiableList(results),
				new ChatResult.Waiting(conversation.history().pendingCalls(),
						conversation.history().pendingAfterUntrustedText()),
				this.usage, hidden ? List.of() : conversation.history().messages(), conversation.id());
	}

	static ChatException shuttingDown() {
		return new ChatException(Reason.CANCELLED, "The run was stopped, since the application is shutting down.");
	}

}
