package dev.toolcall.conversation;

import java.util.ArrayList;
import java.util.List;
import java.util.Objects;

import dev.toolcall.Internal;
import dev.toolcall.model.Message;
import dev.toolcall.model.ToolCall;
import org.jspecify.annotations.Nullable;

/**
 * One message, with what became of its calls. A window keeps or drops a turn whole.
 */
@Internal
public final class Turn {

	private final Message message;

	private final @Nullable String key;

	private final List<Slot> slots;

	private volatile @Nullable Pause pause;

	Turn(Step.Said said) {
		List<ToolCall> calls = said.message().toolCalls();
		this.message = said.message();
		this.key = said.key();
		this.slots = calls.isEmpty() ? List.of() : new ArrayList<>(calls.size());
		for (int i = 0; i < calls.size(); i++) {
			this.slots.add(new Slot(i, calls.get(i)));
		}
	}

	public List<Slot> slots() {
		return this.slots;
	}

	/** Return what the run left, if it paused at this turn. */
	public @Nullable Pause pause() {
		return this.pause;
	}

	public String idempotencyKey(Slot slot) {
		return Objects.requireNonNull(this.key) + "-" + slot.index();
	}

	/** Return whether some call has no result. */
	public boolean isOpen() {
		for (Slot slot : this.slots) {
			if (!slot.isFinished()) {
				return true;
			}
		}
		return false;
	}

	Message.Role role() {
		return this.message.role();
	}

	int messageCount() {
		return 1 + this.slots.size();
	}

	void apply(Step step) {
		if (step instanceof Step.Started started) {
			this.slots.get(started.call()).start();
		}
		else if (step instanceof Step.Finished finished) {
			this.slots.get(finished.call()).finish(finished);
		}
		else if (step instanceof Step.Pending pending) {
			this.slots.get(pending.call()).ask(pending);
		}
		else if (step instanceof Step.Approved approved) {
			this.slots.get(approved.call()).approve();
		}
		else if (step instanceof Step.Paused paused) {
			this.pause = paused.pause();
		}
	}

	/** Add the message and its results, with or without the calls that are not kept. */
	void addTo(List<Message> messages, boolean whole) {
		if (this.slots.isEmpty()) {
			messages.add(this.message);
			return;
		}
		List<Slot> shown = whole ? this.slots : kept();
		if (shown.size() == this.slots.size()) {
			messages.add(this.message);
		}
		else if (!shown.isEmpty() || !this.message.text().isBlank()) {
			messages.add(Message.assistant(this.message.text(), shown.stream().map(Slot::call).toList(),
					this.message.providerData()));
		}
		for (Slot slot : shown) {
			Message result = slot.result();
			if (result != null) {
				messages.add(result);
			}
		}
	}

	private List<Slot> kept() {
		List<Slot> kept = new ArrayList<>(this.slots);
		kept.removeIf((slot) -> !slot.isKept());
		return kept;
	}

}
