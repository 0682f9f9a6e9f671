package dev.toolcall.conversation;

import java.util.ArrayList;
import java.util.List;
import java.util.Objects;

import dev.toolcall.model.Message;
import dev.toolcall.model.Message.Role;
import org.jspecify.annotations.Nullable;

/**
 * The end of a conversation, or all of it, folded from its steps. Not for many threads.
 */
final class Transcript {

	private final List<Turn> turns = new ArrayList<>();

	/** Whether earlier turns were left out. */
	private boolean cut;

	Transcript() {
	}

	Transcript(List<Step> steps, boolean cut) {
		this.cut = cut;
		steps.stream().dropWhile((step) -> !(step instanceof Step.Said)).forEach(this::apply);
	}

	void apply(Step step) {
		if (step instanceof Step.Said said) {
			this.turns.add(new Turn(said));
		}
		else {
			Objects.requireNonNull(last()).apply(step);
		}
	}

	@Nullable Turn last() {
		return this.turns.isEmpty() ? null : this.turns.get(this.turns.size() - 1);
	}

	/** Return whether nothing but system messages has been said. */
	boolean isAtStart() {
		return !this.cut && instructionCount() == this.turns.size();
	}

	/** Return whether the system messages at the start have been left out. */
	boolean isCut() {
		return this.cut;
	}

	List<PendingCall> pendingCalls() {
		Turn last = last();
		return (last == null || last.pause() == null) ? List.of()
				: last.slots().stream().map(Slot::decidable).filter(Objects::nonNull).toList();
	}

	/**
	 * Drop the oldest turns, so that what is left fits and begins with the user.
	 * @param room how many messages may stay, besides the system messages at the start
	 * @param continued whether the last run goes on, and so must stay whatever its size
	 */
	void trim(int room, boolean continued) {
		int first = this.cut ? 0 : instructionCount();
		int start = continued ? Math.max(lastUserTurn(), first) : this.turns.size();
		int count = 0;
		for (int i = this.turns.size() - 1; i >= first && count <= room; i--) {
			count += this.turns.get(i).messageCount();
			if (count <= room && this.turns.get(i).role() == Role.USER) {
				start = Math.min(start, i);
			}
		}
		if (this.cut || (count > room && start > first)) {
			this.turns.subList(0, start).clear();
			this.cut = true;
		}
	}

	/**
	 * Add the messages to a list.
	 * @param running whether the last run is under way, and so sees all its own calls
	 */
	void addTo(List<Message> messages, boolean running) {
		int run = running ? lastUserTurn() : this.turns.size();
		for (int i = 0; i < this.turns.size(); i++) {
			this.turns.get(i).addTo(messages, i >= run);
		}
	}

	int turnCount() {
		return this.turns.size();
	}

	private int instructionCount() {
		int count = 0;
		while (count < this.turns.size() && this.turns.get(count).role() == Role.SYSTEM) {
			count++;
		}
		return count;
	}

	private int lastUserTurn() {
		int index = this.turns.size() - 1;
		while (index > 0 && this.turns.get(index).role() != Role.USER) {
			index--;
		}
		return index;
	}

}
