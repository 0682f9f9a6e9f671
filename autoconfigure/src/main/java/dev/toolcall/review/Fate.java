package dev.toolcall.review;

import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;

import dev.toolcall.review.Review.State;
import dev.toolcall.tool.ToolError;
import dev.toolcall.tool.ToolResult;
import org.jspecify.annotations.Nullable;

/**
 * What has become of a review.
 *
 * @param state its state
 * @param decidedBy who decided it
 * @param reason why they refused it
 * @param decidedAt when they decided
 * @param dueAt when the state lapses, unless it is final
 * @param endedAt when it became final
 * @param result the text of its call's result
 * @param untrusted whether an outsider wrote some of that
 */
record Fate(State state, @Nullable String decidedBy, @Nullable String reason, @Nullable Instant decidedAt,
		@Nullable Instant dueAt, @Nullable Instant endedAt, @Nullable String result, boolean untrusted) {

	static Fate waiting(Instant until) {
		return new Fate(State.WAITING, null, null, null, until, null, null, false);
	}

	static Fate running(String by, Duration lease) {
		Instant now = now();
		return new Fate(State.RUNNING, by, null, now, now.plus(lease), null, null, false);
	}

	static Fate refused(State state, String by, @Nullable String reason) {
		Instant now = now();
		return new Fate(state, by, reason, now, null, now, null, false);
	}

	/** To the millisecond, as it is stored. */
	static Instant now() {
		return Instant.now().truncatedTo(ChronoUnit.MILLIS);
	}

	Fate renewed(Duration lease) {
		return new Fate(this.state, this.decidedBy, null, this.decidedAt, now().plus(lease), null, null, false);
	}

	Fate finished(ToolResult result) {
		ToolError error = result.error();
		State state = (error == null) ? State.DONE
				: (error.type() == ToolError.Type.TIMEOUT || error.type() == ToolError.Type.OUTCOME_UNKNOWN)
						? State.OUTCOME_UNKNOWN : State.FAILED;
		return new Fate(state, this.decidedBy, null, this.decidedAt, null, now(), result.contentAlone(),
				result.untrusted());
	}

	/** Return what time has made of this: itself, unless it is past due. */
	Fate asOfNow() {
		if (this.dueAt == null || now().isBefore(this.dueAt)) {
			return this;
		}
		return new Fate((this.state == State.WAITING) ? State.EXPIRED : State.OUTCOME_UNKNOWN, this.decidedBy, null,
				this.decidedAt, null, now(), null, false);
	}

}
