package dev.toolcall.chat;

import dev.toolcall.history.LoggedCall;
import org.jspecify.annotations.Nullable;

/**
 * An answer in words: the model's, or the results of {@code returnDirect} tools.
 */
final class AnswerGoal implements Goal {

	@Override
	public @Nullable Conclusion conclude(ReplyCalls calls) {
		String answer = null;
		for (LoggedCall call : calls.all()) {
			if (call.answer() != null) {
				answer = (answer != null) ? answer + "\n" + call.answer() : call.answer();
			}
		}
		return (answer != null) ? new Conclusion(answer, null) : null;
	}

}
