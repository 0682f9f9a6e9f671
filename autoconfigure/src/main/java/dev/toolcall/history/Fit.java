package dev.toolcall.history;

import dev.toolcall.Internal;
import org.jspecify.annotations.Nullable;

/**
 * What a conversation has learned of how much of it one model takes. Each learns for
 * itself, since texts differ in their tokens and one user must not narrow another's.
 *
 * @param target the model and the budget for which this holds
 * @param answerer the model that the provider said answered, or an empty text
 * @param limit the estimated tokens to keep under, going by what was refused
 * @param percent the provider's tokens for a hundred estimated ones
 * @param cut where the last prompt that was taken was cut, if that is known
 */
@Internal
public record Fit(String target, String answerer, long limit, int percent, @Nullable Cut cut) {

	public static final long UNLIMITED = Long.MAX_VALUE;

	private static final int FIRST_PERCENT = 110;

	private static final int LEAST_PERCENT = 50;

	private static final int MOST_PERCENT = 500;

	/** Return what is assumed before anything is learned. */
	public static Fit unknown(String target) {
		return new Fit(target, "", UNLIMITED, FIRST_PERCENT, null);
	}

	/** Return the estimated tokens that a budget in the provider's tokens comes to. */
	public long allowance(long budget) {
		return (budget == UNLIMITED) ? UNLIMITED : (long) (budget * 100.0 / this.percent);
	}

	/**
	 * Learn from a prompt that was too long. The first step is small, since a prompt that
	 * has grown is just over; each further one in a row is larger.
	 */
	public Fit refused(long estimate, int earlierRefusals) {
		long limit = estimate * Math.max(50, 80 - 15 * earlierRefusals) / 100;
		return new Fit(this.target, "", Math.min(this.limit, limit), this.percent, Cut.NONE);
	}

	/** Learn from a prompt that was taken. */
	public Fit taken(Prompt prompt, String answerer) {
		if (!this.answerer.isEmpty() && !answerer.isEmpty() && !this.answerer.equals(answerer)) {
			// The limit was another model's, as that of a fallback during an outage.
			return new Fit(this.target, answerer, UNLIMITED, this.percent, Cut.NONE);
		}
		return new Fit(this.target, answerer, Math.max(this.limit, prompt.tokens()), this.percent, prompt.cut());
	}

	/** Correct the estimate: up at once, and down only by much, so that cuts stay put. */
	public Fit counted(long estimate, long reported, long budget) {
		long seen = reported * 100 / Math.max(1, estimate);
		// A small prompt is mostly frame, and some servers count only what they had not
		// cached.
		boolean telling = Math.max(reported, estimate * this.percent / 100) >= budget / 8 && seen >= LEAST_PERCENT / 2;
		if (!telling || (seen * 102 / 100 < this.percent && seen > this.percent * 3L / 4)) {
			return this;
		}
		int percent = (int) Math.max(LEAST_PERCENT, Math.min(MOST_PERCENT, seen * FIRST_PERCENT / 100));
		return new Fit(this.target, this.answerer, this.limit, percent, this.cut);
	}

	public Fit at(@Nullable Cut cut) {
		return new Fit(this.target, this.answerer, this.limit, this.percent, cut);
	}

}
