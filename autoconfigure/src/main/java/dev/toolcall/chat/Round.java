package dev.toolcall.chat;

import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicReferenceArray;

import dev.toolcall.conversation.Session;
import dev.toolcall.conversation.Slot;
import dev.toolcall.conversation.Turn;
import dev.toolcall.tool.Suggestions;
import dev.toolcall.tool.ToolError;
import dev.toolcall.tool.ToolFunction;
import dev.toolcall.tool.ToolResult;
import dev.toolcall.tool.ToolRunner;
import org.jspecify.annotations.Nullable;

/**
 * The calls of one reply, and the results that this run gives them: one each, whoever
 * comes first of the tool, a person, and the run's end.
 */
final class Round {

	private final Turn turn;

	private final Session session;

	private final ToolRunner runner;

	private final AtomicReferenceArray<ToolResult> results;

	Round(Turn turn, Session session, ToolRunner runner) {
		this.turn = turn;
		this.session = session;
		this.runner = runner;
		this.results = new AtomicReferenceArray<>(turn.slots().size());
	}

	Turn turn() {
		return this.turn;
	}

	/** Return the results so far, in the order of the calls. */
	List<ToolResult> results() {
		List<ToolResult> results = new ArrayList<>(this.results.length());
		for (int i = 0; i < this.results.length(); i++) {
			if (this.results.get(i) != null) {
				results.add(this.results.get(i));
			}
		}
		return results;
	}

	@Nullable ToolResult result(Slot slot) {
		return this.results.get(slot.index());
	}

	synchronized void finish(Slot slot, ToolResult result, @Nullable ToolFunction tool) {
		String answer = (tool != null && tool.returnDirect() && result.success()) ? result.wholeText() : null;
		if (this.session.history().finish(slot, result, tool == null || tool.keepCall(), answer)) {
			this.results.set(slot.index(), result);
		}
	}

	/** Close a call that a person or a rule stopped. */
	void deny(Slot slot, String message) {
		close(slot, ToolError.Type.PERMISSION_DENIED, message, Suggestions.of(ToolError.Type.PERMISSION_DENIED));
	}

	/** Close a call that did not start, through no fault of its own. */
	void skip(Slot slot, String why) {
		close(slot, ToolError.Type.EXECUTION_ERROR, notRun(why), Suggestions.CALL_AGAIN);
	}

	/** Close a call that started, and whose end nobody saw. */
	void lose(Slot slot) {
		close(slot, ToolError.Type.OUTCOME_UNKNOWN,
				"The call was interrupted after it started. It may have taken effect.",
				Suggestions.of(ToolError.Type.OUTCOME_UNKNOWN));
	}

	/** Close what a run leaves behind. What waits for approval goes on waiting. */
	synchronized void abandon() {
		synchronized (this.session.history()) {
			for (Slot slot : this.turn.slots()) {
				if (slot.starts() > 0) {
					lose(slot);
				}
			}
			if (this.turn.pause() == null) {
				drop("the run ended before it could start");
			}
		}
	}

	/** Close all open calls for the history's sake, with no result for the caller. */
	void drop(String why) {
		for (Slot slot : this.turn.slots()) {
			if (!slot.isFinished()) {
				this.session.history()
					.finish(slot, this.runner.close(slot.call(), ToolError.Type.EXECUTION_ERROR, notRun(why),
							Suggestions.CALL_AGAIN), true, null);
			}
		}
	}

	private void close(Slot slot, ToolError.Type type, String message, String suggestion) {
		if (!slot.isFinished()) {
			finish(slot, this.runner.close(slot.call(), type, message, suggestion), null);
		}
	}

	private static String notRun(String why) {
		return "The call was not run: " + why + ".";
	}

}
