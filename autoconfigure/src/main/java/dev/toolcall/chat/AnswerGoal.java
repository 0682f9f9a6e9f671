package dev.toolcall.chat;

import dev.toolcall.conversation.Slot;
import org.jspecify.annotations.Nullable;

/**
 * An answer in words: the model's, or the results of {@code returnDirect} tools.
 */
final class AnswerGoal implements Goal {

	@Override
	public @Nullable String conclude(Round round) {
		String answer = null;
		for (Slot slot : round.turn().slots()) {
			if (slot.answer() != null) {
				answer = (answer != null) ? answer + "\n" + slot.answer() : slot.answer();
			}
		}
		return answer;
	}

}
