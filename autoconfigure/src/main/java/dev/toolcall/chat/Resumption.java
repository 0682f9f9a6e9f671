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
		decisions.forEach((decision) -> this.decisions.put(call(decision.pendingId()), decision));
	}

	/** Return the tools that were on offer when the open calls were checked. */
	List<String> toolNames() {
		return open().stream()
			.filter((call) -> call.isUndecided() || call.isApproved() || call.starts() > 0)
			.map((call) -> call.toolCall().name())
			.toList();
	}

	/** For someone other than the owner, who never makes the owner's calls run. */
	void settleAsGuest() {
		if (!this.decisions.isEmpty() && this.newMessage) {
			throw new ChatException(Reason.CONFIGURATION,
					"Someone other than the owner cannot decide a call and add a message in one request. Send two.");
		}
		if (!this.decisions.isEmpty()) {
			recordDecisions();
			return;
		}
		if (isPaused() && (!this.newMessage || open().stream().anyMatch((s) -> s.isApproved() && s.starts() == 0))) {
			throw new ChatException(Reason.CONVERSATION_BUSY,
					"The conversation has calls that only its owner can continue.");
		}
		for (LoggedCall call : open()) {
			if (call.starts() > 0) {
				this.calls.lose(call);
			}
			else {
				settleUnapproved(call);
			}
		}
	}

	/** For the owner, with today's tools and permissions. */
	void settle(Offer offer) {
		this.decisions.forEach((call, decision) -> {
			if (decision.approved()) {
				requireTool(call, offer);
			}
		});
		if (!this.newMessage) {
			open().stream().filter((s) -> s.isApproved() && s.starts() == 0).forEach((s) -> requireTool(s, offer));
		}
		recordDecisions();
		for (LoggedCall call : open()) {
			ToolFunction tool = offer.find(call.toolCall().name());
			if (call.starts() > 0) {
				if (tool == null || !tool.idempotent() || call.starts() >= MOST_STARTS) {
					this.calls.lose(call);
				}
			}
			else if (!call.isApproved()) {
				settleUnapproved(call);
			}
			else if (tool == null && offer.allowed().find(call.toolCall().name()) != null) {
				this.calls.deny(call, "The user is no longer permitted to make this call.");
			}
		}
	}

	private void settleUnapproved(LoggedCall call) {
		if (call.isUndecided() && this.newMessage) {
			this.calls.deny(call, "The call was not approved: the user sent a new message instead.");
		}
		else if (call.isUndecided() && call.decidable() == null) {
			this.calls.deny(call, "The call was not approved in time.");
		}
		else if (!isPaused()) {
			this.calls.skip(call, "the run ended before it could start");
		}
		else if (this.newMessage) {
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

	private static void requireTool(LoggedCall call, Offer offer) {
		String name = call.toolCall().name();
		if (offer.allowed().find(name) == null && offer.find(name) == null) {
			throw new ChatException(Reason.CONFIGURATION, "Tool '" + name + "' is missing or disabled, so its call "
					+ "goes on waiting. Enable it, or pass it to withTools(...) again, and repeat this request.");
		}
	}

	private LoggedCall call(String pendingId) {
		for (LoggedCall call : open()) {
			PendingCall pending = call.decidable();
			if (pending != null && pending.id().equals(pendingId)) {
				return call;
			}
		}
		throw ConversationException.noPendingCall();
	}

	private List<LoggedCall> open() {
		return this.calls.all().stream().filter((call) -> !call.isFinished()).toList();
	}

	private boolean isPaused() {
		return this.calls.reply().pause() != null;
	}

}
