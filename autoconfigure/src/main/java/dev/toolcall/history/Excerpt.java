package dev.toolcall.history;

import java.util.List;
import java.util.stream.Stream;

import dev.toolcall.Internal;
import org.jspecify.annotations.Nullable;

/**
 * A conversation's log as it was read at one moment, with no lease: all of it, or its end
 * from the last labelled message on.
 *
 * @param id the conversation's id
 * @param size the number of steps in the whole log
 * @param messages the messages that were read
 * @param unfinished whether the last run has not ended: it goes on, waits or has failed
 */
@Internal
public record Excerpt(String id, int size, List<LoggedMessage> messages, boolean unfinished) {

	/** Return the label for a message that has a name within this conversation. */
	public String label(String name) {
		return this.id + "/" + name;
	}

	/** Return the name in a message's label, if it has one. */
	public @Nullable String nameOf(LoggedMessage message) {
		String label = message.label();
		return (label != null) ? label.substring(label("").length()) : null;
	}

	public @Nullable LoggedMessage lastLabelled() {
		return this.messages.stream().filter((message) -> message.label() != null).reduce((a, b) -> b).orElse(null);
	}

	/** Return the calls that have no result, which only the last message can have. */
	public List<LoggedCall> openCalls() {
		return calls().filter((call) -> !call.isFinished()).toList();
	}

	/** Return the call that was put to a person under an id, whatever became of it. */
	public @Nullable LoggedCall findAsked(String pendingId) {
		return calls().filter((call) -> pendingId.equals(call.pendingId())).findFirst().orElse(null);
	}

	/** Return whether a call can be approved or denied. */
	public boolean isWaiting() {
		return calls().anyMatch((call) -> call.decidable() != null);
	}

	/** Return whether a run with no message and no decision has something to do. */
	public boolean canContinue() {
		return this.unfinished && !isWaiting();
	}

	private Stream<LoggedCall> calls() {
		return this.messages.stream().flatMap((message) -> message.calls().stream());
	}

}
