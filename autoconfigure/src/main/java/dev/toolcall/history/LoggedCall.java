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

	/** Return whether a person was asked, and the call was closed without their yes. */
	public boolean isDenied() {
		return this.pending != null && !this.approved && isFinished();
	}

	/** Return the call, if a person can still decide it. */
	public @Nullable PendingCall decidable() {
		PendingCall pending = this.pending;
		return (pending != null && isUndecided() && Instant.now().isBefore(pending.expiresAt())) ? pending : null;
	}

	/** Return the text that this call gives as the run's answer, if it gives one. */
	public @Nullable String answer() {
		Outcome outcome = this.outcome;
		return (outcome != null) ? outcome.answer() : null;
	}

	@Nullable Message result() {
		Outcome outcome = this.outcome;
		return (outcome != null) ? outcome.message() : null;
	}

	boolean isKept() {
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
		this.outcome = new Outcome(Message.toolResult(this.call.id(), step.text(), step.error()), step.keep(),
				step.answer());
	}

	private record Outcome(Message message, boolean keep, @Nullable String answer) {
	}

}
