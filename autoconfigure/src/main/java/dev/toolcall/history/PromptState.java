package dev.toolcall.history;

import java.util.Collection;
import java.util.HashSet;
import java.util.Set;
import java.util.TreeSet;

import dev.toolcall.Internal;
import org.jspecify.annotations.Nullable;

/**
 * What a conversation's head holds on making prompts from its log. All of it can be found
 * again, so a release that drops it loses nothing.
 *
 * @param fit what the model took
 * @param summary what stands for the exchanges that are left out
 * @param barred the positions of the messages that, or whose results, cannot be sent
 * @param start the position before which nothing can be sent
 * @param stopped whether a content filter stopped the last prompt
 */
@Internal
public record PromptState(@Nullable Fit fit, @Nullable Summary summary, Set<Integer> barred, int start,
		boolean stopped) {

	public static final PromptState EMPTY = new PromptState(null, null, Set.of(), 0, false);

	/** So that a head stays small. The oldest have long left the window. */
	private static final int MOST_BARRED = 1_000;

	/** Return the state after a prompt was taken, whose question is then not barred. */
	public PromptState taken(@Nullable Fit fit, int question) {
		Set<Integer> barred = this.barred;
		if (barred.contains(question)) {
			barred = new HashSet<>(barred);
			barred.remove(question);
		}
		return new PromptState(fit, this.summary, barred, this.start, false);
	}

	public PromptState with(@Nullable Summary summary) {
		return new PromptState(this.fit, summary, this.barred, this.start, this.stopped);
	}

	public PromptState barring(Collection<Integer> positions, boolean stopped) {
		TreeSet<Integer> barred = new TreeSet<>(this.barred);
		barred.addAll(positions);
		while (barred.size() > MOST_BARRED) {
			barred.pollFirst();
		}
		return new PromptState(this.fit, this.summary, barred, this.start, stopped);
	}

	/** Return the state in which nothing before a position is sent, nor its summary. */
	public PromptState startingAt(int position) {
		return new PromptState(this.fit, null, this.barred, position, this.stopped);
	}

	/** Return the position from which the log is neither barred nor summarized. */
	public int firstUnsummarized() {
		return Math.max(this.start, (this.summary != null) ? this.summary.end() : 0);
	}

	boolean bars(LoggedMessage message) {
		return !this.barred.isEmpty() && this.barred.contains(message.position());
	}

}
