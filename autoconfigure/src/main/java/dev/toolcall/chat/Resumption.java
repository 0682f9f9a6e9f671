package dev.toolcall.chat;

import java.util.HashMap;
import java.util.List;
import java.util.Map;

import dev.toolcall.chat.ChatException.Reason;
import dev.toolcall.chat.Spec.Decision;
import dev.toolcall.conversation.ConversationException;
import dev.toolcall.conversation.PendingCall;
import dev.toolcall.history.LoggedCall;
import dev.toolcall.history.OpenConversation;
import dev.toolcall.tool.ToolFunction;

/**
 * Decides what becomes of the calls that an earlier run left open, by pausing or by
 * crashing. Those that it leaves open are then run, or go on waiting. A request that it
 * refuses has changed nothing.
 */
final class Resumption {

	/** An idempotent tool that takes the process down must not do so for ever. */
	private static final int MOST_STARTS = 3;

	private final ReplyCalls calls;

	private final OpenConversation conversation;

	private final boolean newMessage;

	private final Map<LoggedCall, Decision> decisions = new HashMap<>();

	Resumption(ReplyCalls calls, OpenConversation conversation, List<Decision> decisions, boolean newMessage) {
		this.calls = calls;
		this.conversation = conversation;
		this.newMessage = newMessage;
		decisions.forEach((decision) -> this.decisions.put(find(decision), decision));
	}

	/** Return the tools that were on offer when the open calls were checked. */
	List<String> toolNames() {
		return open().stream()
			.filter((call) -> call.wasPutToAPerson() || call.starts() > 0)
			.map((call) -> call.toolCall().name())
			.toList();
	}

	/** For messages that are added with no run, and so can run no call. */
	void closeUnlessWaiting() {
		if (open().stream().anyMatch((call) -> call.waiting() != null)) {
			throw new ChatException(Reason.CONVERSATION_BUSY, "Conversation '" + this.conversation.id()
					+ "' is paused for approval. Approve or deny its calls, or continue it, before adding to it.");
		}
		closeAll();
	}

	/** For someone other than who asked for the calls, who never makes them run. */
	void settleForAnother() {
		if (!this.decisions.isEmpty() && this.newMessage) {
			throw new ChatException(Reason.CONFIGURATION,
					"Only whoever asked for a call can decide it and add a message in one request. Send two.");
		}
		if (!this.decisions.isEmpty()) {
			recordDecisions();
			return;
		}
		// No guest can keep the owner out of the conversation.
		boolean outranks = this.conversation.guest() == null || open().stream().noneMatch(Resumption::mayStart);
		if (this.calls.reply().isPaused() && !(this.newMessage && outranks)) {
			throw new ChatException(Reason.CONVERSATION_BUSY,
					"The conversation has calls that only whoever asked for them can continue.");
		}
		closeAll();
	}

	/** For whoever asked for the calls, with today's tools and permissions. */
	void settle(Offer offer) {
		for (LoggedCall call : open()) {
			Decision decision = this.decisions.get(call);
			if ((decision != null) ? decision.approved() : (mayStart(call) && !this.newMessage)) {
				requireTool(call, offer);
			}
		}
		recordDecisions();
		for (LoggedCall call : open()) {
			ToolFunction tool = offer.find(call.toolCall().name());
			if (call.starts() > 0) {
				if (tool == null || !tool.idempotent() || call.starts() >= MOST_STARTS) {
					this.calls.lose(call);
				}
			}
			else if (!mayStart(call)) {
				settleUnstarted(call, this.newMessage);
			}
			else if (tool == null && offer.allowed().find(call.toolCall().name()) != null) {
				this.calls.deny(call, "The user is no longer permitted to make this call.");
			}
		}
	}

	private void closeAll() {
		for (LoggedCall call : open()) {
			if (call.starts() > 0) {
				this.calls.lose(call);
			}
			else {
				settleUnstarted(call, true);
			}
		}
	}

	private void settleUnstarted(LoggedCall call, boolean overtaken) {
		if (call.wasPutToAPerson() && call.waiting() == null) {
			this.calls.deny(call, call.isApproved() ? "The call was approved, but expired before it could start."
					: "The call was not approved in time.");
		}
		else if (call.isUndecided() && overtaken) {
			this.calls.deny(call, "The call was not approved: the user sent a new message instead.");
		}
		else if (!this.calls.reply().isPaused()) {
			this.calls.skip(call, "the run ended before it could start");
		}
		else if (overtaken) {
			this.calls.skip(call, "the user sent a new message before it could start");
		}
	}

	private void recordDecisions() {
		for (LoggedCall call : open()) {
			Decision decision = this.decisions.get(call);
			if (decision != null && decision.approved()) {
				this.conversation.approve(call);
			}
			else if (decision != null) {
				this.calls.deny(call,
						"A person denied this call" + (decision.reason().isBlank() ? "." : ": " + decision.reason()));
			}
		}
	}

	/** Return whether a call has an approval that still holds. */
	private static boolean mayStart(LoggedCall call) {
		return call.isApproved() && call.waiting() != null;
	}

	private static void requireTool(LoggedCall call, Offer offer) {
		String name = call.toolCall().name();
		if (offer.allowed().find(name) == null && offer.find(name) == null) {
			throw new ChatException(Reason.CONFIGURATION, "Tool '" + name + "' is missing or disabled, so its call "
					+ "goes on waiting. Enable it, or pass it to withTools(...) again, and repeat this request.");
		}
	}

	private LoggedCall find(Decision decision) {
		boolean mayWithdraw = !decision.approved()
				&& (this.conversation.isRequester() || this.conversation.guest() == null);
		for (LoggedCall call : open()) {
			PendingCall pending = mayWithdraw ? call.waiting() : call.decidable();
			if (pending != null && pending.id().equals(decision.pendingId())) {
				return call;
			}
		}
		throw ConversationException.noPendingCall();
	}

	private List<LoggedCall> open() {
		return this.calls.all().stream().filter((call) -> !call.isFinished()).toList();
	}

}
