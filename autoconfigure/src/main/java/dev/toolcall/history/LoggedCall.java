package dev.toolcall.history;

import java.time.Instant;

import dev.toolcall.Internal;
import dev.toolcall.conversation.PendingCall;
import dev.toolcall.model.Message;
import dev.toolcall.model.ToolCall;
import org.jspecify.annotations.Nullable;

/**
 * One call of a reply, and how far it has come.
 */
@Internal
public final class LoggedCall {

	private final int index;

	private final ToolCall call;

	private volatile int starts;

	private volatile @Nullable PendingCall pending;

	private volatile boolean approved;

	private volatile @Nullable Outcome outcome;

	LoggedCall(int index, ToolCall call) {
		this.index = index;
		this.call = call;
	}

	public int index() {
		return this.index;
	}

	/** Return the call as the model wrote it. */
	public ToolCall toolCall() {
		return this.call;
	}

	/** Return how many runs have started this call. */
	public int starts() {
		return this.starts;
	}

	public boolean isApproved() {
		return this.approved;
	}

	public boolean isFinished() {
		return this.outcome != null;
	}

	/** Return whether a person was asked and has not answered. */
	public boolean isUndecided() {
		return this.pending != null && !this.approved && !isFinished();
	}

	/** Return whether a person was asked, and the call failed without starting. */
	public boolean isDenied() {
		Outcome outcome = this.outcome;
		return this.pending != null && this.starts == 0 && outcome != null && outcome.message().error();
	}

	/** Return the call as it was put to a person, until it starts, ends or expires. */
	public @Nullable PendingCall waiting() {
		PendingCall pending = this.pending;
		return (pending != null && this.starts == 0 && !isFinished() && Instant.now().isBefore(pending.expiresAt()))
				? pending : null;
	}

	/** Return whether a person was ever asked about this call. */
	public boolean wasPutToAPerson() {
		return this.pending != null;
	}

	/** Return the id under which a person was asked, if one was. */
	public @Nullable String pendingId() {
		PendingCall pending = this.pending;
		return (pending != null) ? pending.id() : null;
	}

	/** Return the call, if a person can still decide it. */
	public @Nullable PendingCall decidable() {
		return this.approved ? null : waiting();
	}

	/** Return the id of the review that this call went to, if it did. */
	public @Nullable String review() {
		Outcome outcome = this.outcome;
		return (outcome != null) ? outcome.review() : null;
	}

	/** Return the text that this call gives as the run's answer, if it gives one. */
	public @Nullable String answer() {
		Outcome outcome = this.outcome;
		return (outcome != null) ? outcome.answer() : null;
	}

	public @Nullable Message result() {
		Outcome outcome = this.outcome;
		return (outcome != null) ? outcome.message() : null;
	}

	public boolean isKept() {
		Outcome outcome = this.outcome;
		return outcome == null || outcome.keep();
	}

	void start() {
		int before = this.starts;
		this.starts = before + 1;
	}

	void ask(Step.Pending step) {
		this.pending = new PendingCall(step.id(), this.call.id(), this.call.name(), this.call.arguments(),
				step.expiresAt());
	}

	void approve() {
		this.approved = true;
	}

	void finish(Step.Finished step) {
		Message result = Message.toolResult(this.call.id(), step.text(), step.error()).withMedia(step.media());
		this.outcome = new Outcome(step.untrusted() ? result.asUntrusted() : result, step.keep(), step.answer(),
				step.review());
	}

	private record Outcome(Message message, boolean keep, @Nullable String answer, @Nullable String review) {
	}

}
