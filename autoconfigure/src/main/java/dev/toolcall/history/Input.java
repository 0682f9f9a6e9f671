package dev.toolcall.history;

import java.util.ArrayList;
import java.util.List;

import dev.toolcall.Internal;
import dev.toolcall.model.Message;
import dev.toolcall.model.Message.Role;
import dev.toolcall.model.ToolCall;
import dev.toolcall.tool.Suggestions;
import dev.toolcall.tool.ToolError;
import dev.toolcall.tool.ToolRunner;
import org.jspecify.annotations.Nullable;

/**
 * Messages that an application supplies, made into a history that providers accept: each
 * call gets one result, in the calls' order. No supplied call is ever run.
 */
@Internal
public final class Input {

	private final List<Message> messages;

	private final List<Step> steps;

	/**
	 * Check and order some messages.
	 * @param label the label of the first message
	 * @throws IllegalArgumentException if a result answers no call
	 */
	public Input(List<Message> messages, @Nullable String label, ToolRunner runner) {
		this.messages = messages;
		this.steps = new ArrayList<>(messages.size());
		int next = 0;
		while (next < messages.size()) {
			Message message = messages.get(next);
			if (message.role() == Role.TOOL) {
				throw orphan(message);
			}
			this.steps.add(new Step.Said(message, null, (next == 0) ? label : null));
			int first = ++next;
			while (next < messages.size() && messages.get(next).role() == Role.TOOL) {
				next++;
			}
			if (next > first || !message.toolCalls().isEmpty()) {
				answer(message.toolCalls(), new ArrayList<>(messages.subList(first, next)), runner);
			}
		}
	}

	private void answer(List<ToolCall> calls, List<Message> results, ToolRunner runner) {
		for (int i = 0; i < calls.size(); i++) {
			Message result = take(results, calls.get(i).id());
			String text = (result != null) ? result.text()
					: runner
						.close(calls.get(i), ToolError.Type.OUTCOME_UNKNOWN, "The history has no result for this call.",
								Suggestions.of(ToolError.Type.OUTCOME_UNKNOWN))
						.content();
			this.steps.add(new Step.Finished(i, text, result == null || result.error(), true, null,
					result != null && result.untrusted(), null, (result != null) ? result.media() : List.of()));
		}
		if (!results.isEmpty()) {
			throw orphan(results.get(0));
		}
	}

	private static @Nullable Message take(List<Message> results, String callId) {
		for (int i = 0; i < results.size(); i++) {
			if (callId.equals(results.get(i).callId())) {
				return results.remove(i);
			}
		}
		return null;
	}

	private static IllegalArgumentException orphan(Message result) {
		return new IllegalArgumentException("The messages hold a result for call '" + result.callId()
				+ "' that does not follow that call. Keep or drop a call and its result together.");
	}

	public boolean isEmpty() {
		return this.steps.isEmpty();
	}

	List<Step> steps() {
		return this.steps;
	}

	/** Return the texts of the system messages at the start. */
	List<String> instructions() {
		return (isEmpty() || this.messages.get(0).role() != Role.SYSTEM) ? List.of()
				: this.messages.stream().takeWhile((m) -> m.role() == Role.SYSTEM).map(Message::text).toList();
	}

	boolean hasUserMessage() {
		return this.messages.stream().anyMatch((message) -> message.role() == Role.USER);
	}

}
