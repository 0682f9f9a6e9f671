package dev.toolcall.chat;

import java.util.HashMap;
import java.util.List;
import java.util.Map;

import dev.toolcall.chat.ChatException.Reason;
import dev.toolcall.chat.Spec.Decision;
import dev.toolcall.conversation.ConversationException;
import dev.toolcall.conversation.PendingCall;
import dev.toolcall.conversation.Session;
import dev.toolcall.conversation.Slot;
import dev.toolcall.tool.ToolFunction;

/**
 * Decides what becomes of the calls that an earlier run left open, by pausing or by
 * crashing. Those that it leaves open are then run, or go on waiting. A request that it
 * refuses has changed nothing.
 */
final class Resumption {

	/** An idempotent tool that takes the process down must not do so for ever. */
	private static final int MOST_STARTS = 3;

	private final Round round;

	private final Session session;

	private final boolean newMessage;

	private final Map<Slot, Decision> decisions = new HashMap<>();

	Resumption(Round round, Session session, List<Decision> decisions, boolean newMessage) {
		this.round = round;
		this.session = session;
		this.newMessage = newMessage;
		decisions.forEach((decision) -> this.decisions.put(slot(decision.pendingId()), decision));
	}

	/** Return the tools that were on offer when the open calls were checked. */
	List<String> toolNames() {
		return open().stream()
			.filter((slot) -> slot.isUndecided() || slot.isApproved() || slot.starts() > 0)
			.map((slot) -> slot.call().name())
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
		for (Slot slot : open()) {
			if (slot.starts() > 0) {
				this.round.lose(slot);
			}
			else {
				settleUnapproved(slot);
			}
		}
	}

	/** For the owner, with today's tools and permissions. */
	void settle(Offer offer) {
		this.decisions.forEach((slot, decision) -> {
			if (decision.approved()) {
				requireTool(slot, offer);
			}
		});
		if (!this.newMessage) {
			open().stream().filter((s) -> s.isApproved() && s.starts() == 0).forEach((s) -> requireTool(s, offer));
		}
		recordDecisions();
		for (Slot slot : open()) {
			ToolFunction tool = offer.find(slot.call().name());
			if (slot.starts() > 0) {
				if (tool == null || !tool.idempotent() || slot.starts() >= MOST_STARTS) {
					this.round.lose(slot);
				}
			}
			else if (!slot.isApproved()) {
				settleUnapproved(slot);
			}
			else if (tool == null && offer.allowed().find(slot.call().name()) != null) {
				this.round.deny(slot, "The user is no longer permitted to make this call.");
			}
		}
	}

	private void settleUnapproved(Slot slot) {
		if (slot.isUndecided() && this.newMessage) {
			this.round.deny(slot, "The call was not approved: the user sent a new message instead.");
		}
		else if (slot.isUndecided() && slot.decidable() == null) {
			this.round.deny(slot, "The call was not approved in time.");
		}
		else if (!isPaused()) {
			this.round.skip(slot, "the run ended before it could start");
		}
		else if (this.newMessage) {
			this.round.skip(slot, "the user sent a new message before it could start");
		}
	}

	private void recordDecisions() {
		for (Slot slot : open()) {
			Decision decision = this.decisions.get(slot);
			if (decision != null && decision.approved()) {
				this.session.approve(slot);
			}
			else if (decision != null) {
				this.round.deny(slot,
						"A person denied this call" + (decision.reason().isBlank() ? "." : ": " + decision.reason()));
			}
		}
	}

	private static void requireTool(Slot slot, Offer offer) {
		String name = slot.call().name();
		if (offer.allowed().find(name) == null && offer.find(name) == null) {
			throw new ChatException(Reason.CONFIGURATION, "Tool '" + name + "' is missing or disabled, so its call "
					+ "goes on waiting. Enable it, or pass it to withTools(...) again, and repeat this request.");
		}
	}

	private Slot slot(String pendingId) {
		for (Slot slot : open()) {
			PendingCall call = slot.decidable();
			if (call != null && call.id().equals(pendingId)) {
				return slot;
			}
		}
		throw ConversationException.noPendingCall();
	}

	private List<Slot> open() {
		return this.round.turn().slots().stream().filter((slot) -> !slot.isFinished()).toList();
	}

	private boolean isPaused() {
		return this.round.turn().pause() != null;
	}

}
