package dev.toolcall.chat;

import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicReferenceArray;

import dev.toolcall.history.LoggedCall;
import dev.toolcall.history.LoggedMessage;
import dev.toolcall.history.OpenConversation;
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
final class ReplyCalls {

	private final LoggedMessage reply;

	private final OpenConversation conversation;

	private final ToolRunner runner;

	private final AtomicReferenceArray<ToolResult> results;

	ReplyCalls(LoggedMessage reply, OpenConversation conversation, ToolRunner runner) {
		this.reply = reply;
		this.conversation = conversation;
		this.runner = runner;
		this.results = new AtomicReferenceArray<>(reply.calls().size());
	}

	List<LoggedCall> all() {
		return this.reply.calls();
	}

	LoggedMessage reply() {
		return this.reply;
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

	@Nullable ToolResult result(LoggedCall call) {
		return this.results.get(call.index());
	}

	synchronized void finish(LoggedCall call, ToolResult result, @Nullable ToolFunction tool) {
		String answer = (tool != null && tool.returnDirect() && result.success()) ? result.wholeText() : null;
		if (this.conversation.history().finish(call, result, tool == null || tool.keepCall(), answer)) {
			this.results.set(call.index(), result);
		}
	}

	/** Close a call that a person or a rule stopped. */
	void deny(LoggedCall call, String message) {
		close(call, ToolError.Type.PERMISSION_DENIED, message, Suggestions.of(ToolError.Type.PERMISSION_DENIED));
	}

	/** Close a call that did not start, through no fault of its own. */
	void skip(LoggedCall call, String why) {
		close(call, ToolError.Type.EXECUTION_ERROR, notRun(why), Suggestions.CALL_AGAIN);
	}

	/** Close a call that started, and whose end nobody saw. */
	void lose(LoggedCall call) {
		close(call, ToolError.Type.OUTCOME_UNKNOWN,
				"The call was interrupted after it started. It may have taken effect.",
				Suggestions.of(ToolError.Type.OUTCOME_UNKNOWN));
	}

	/** Close what a run leaves behind. What waits for approval goes on waiting. */
	synchronized void abandon() {
		synchronized (this.conversation.history()) {
			for (LoggedCall call : this.reply.calls()) {
				if (call.starts() > 0) {
					lose(call);
				}
			}
			if (!this.reply.isPaused()) {
				drop("the run ended before it could start");
			}
		}
	}

	/** Close all open calls for the history's sake, with no result for the caller. */
	void drop(String why) {
		for (LoggedCall call : this.reply.calls()) {
			if (!call.isFinished()) {
				this.conversation.history()
					.finish(call, this.runner.close(call.toolCall(), ToolError.Type.EXECUTION_ERROR, notRun(why),
							Suggestions.CALL_AGAIN), true, null);
			}
		}
	}

	private void close(LoggedCall call, ToolError.Type type, String message, String suggestion) {
		if (!call.isFinished()) {
			finish(call, this.runner.close(call.toolCall(), type, message, suggestion), null);
		}
	}

	private static String notRun(String why) {
		return "The call was not run: " + why + ".";
	}

}
