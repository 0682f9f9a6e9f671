package dev.toolcall.history;

import java.util.ArrayList;
import java.util.List;
import java.util.Objects;

import dev.toolcall.Internal;
import dev.toolcall.model.Message;
import dev.toolcall.model.ToolCall;
import org.jspecify.annotations.Nullable;

/**
 * One message, with what became of its calls. A window keeps or drops them together.
 */
@Internal
public final class LoggedMessage {

	private final Message message;

	private final int position;

	private final @Nullable String key;

	private final @Nullable String label;

	private final List<LoggedCall> calls;

	private volatile @Nullable Grant pause;

	LoggedMessage(Step.Said said, int position) {
		this.position = position;
		List<ToolCall> made = said.message().toolCalls();
		this.message = said.message();
		this.key = said.key();
		this.label = said.label();
		this.calls = made.isEmpty() ? List.of() : new ArrayList<>(made.size());
		for (int i = 0; i < made.size(); i++) {
			this.calls.add(new LoggedCall(i, made.get(i)));
		}
	}

	public Message message() {
		return this.message;
	}

	@Nullable String label() {
		return this.label;
	}

	public List<LoggedCall> calls() {
		return this.calls;
	}

	/** Return whether the run paused at this reply. */
	public boolean isPaused() {
		return this.pause != null;
	}

	/** Return whether this holds an outsider's text, or was said after some was read. */
	public boolean isUntrusted() {
		return this.message.untrusted();
	}

	/** Return the place of this message in the log. */
	int position() {
		return this.position;
	}

	/** Return what the log holds of the run's grant, if it paused at this reply. */
	@Nullable Grant pause() {
		return this.pause;
	}

	public String idempotencyKey(LoggedCall call) {
		return Objects.requireNonNull(this.key) + "-" + call.index();
	}

	/** Return whether some call has no result. */
	public boolean isOpen() {
		for (LoggedCall call : this.calls) {
			if (!call.isFinished()) {
				return true;
			}
		}
		return false;
	}

	Message.Role role() {
		return this.message.role();
	}

	/** Return whether the user said this, and not a run in the user's role. */
	boolean isQuestion() {
		return role() == Message.Role.USER && this.key == null;
	}

	/** Return whether a run said this in the user's role, such as a review's outcome. */
	boolean isAside() {
		return role() == Message.Role.USER && this.key != null;
	}

	boolean isAnswer() {
		return role() == Message.Role.ASSISTANT && this.calls.isEmpty();
	}

	int messageCount() {
		return 1 + this.calls.size();
	}

	void apply(Step step) {
		if (step instanceof Step.Started started) {
			this.calls.get(started.call()).start();
		}
		else if (step instanceof Step.Finished finished) {
			this.calls.get(finished.call()).finish(finished);
		}
		else if (step instanceof Step.Pending pending) {
			this.calls.get(pending.call()).ask(pending);
		}
		else if (step instanceof Step.Approved approved) {
			this.calls.get(approved.call()).approve();
		}
		else if (step instanceof Step.Paused paused) {
			this.pause = paused.grant();
		}
	}

	/** Add the message and its results, with or without the calls that are not kept. */
	void addTo(List<Message> messages, boolean whole) {
		if (this.calls.isEmpty()) {
			messages.add(this.message);
			return;
		}
		List<LoggedCall> shown = whole ? this.calls : kept();
		if (shown.size() == this.calls.size()) {
			messages.add(this.message);
		}
		else if (!shown.isEmpty() || !this.message.text().isBlank()) {
			Message part = Message.assistant(this.message.text(), shown.stream().map(LoggedCall::toolCall).toList(),
					this.message.providerData());
			messages.add(isUntrusted() ? part.asUntrusted() : part);
		}
		for (LoggedCall call : shown) {
			Message result = call.result();
			if (result != null) {
				messages.add(result);
			}
		}
	}

	private List<LoggedCall> kept() {
		List<LoggedCall> kept = new ArrayList<>(this.calls);
		kept.removeIf((call) -> !call.isKept());
		return kept;
	}

}
