package dev.toolcall.history;

import java.util.ArrayList;
import java.util.List;
import java.util.Objects;

import dev.toolcall.conversation.PendingCall;
import dev.toolcall.model.Message;
import dev.toolcall.model.Message.Role;
import org.jspecify.annotations.Nullable;

/**
 * The end of a conversation, or all of it, folded from its steps. Not for many threads.
 */
final class Window {

	private final List<LoggedMessage> messages = new ArrayList<>();

	/** Whether earlier messages were left out. */
	private boolean cut;

	/** The size of the log, and so the position of the next step. */
	private int end;

	private boolean untrusted;

	private boolean hasFiles;

	Window() {
	}

	/** Fold the steps from some position to the log's end. */
	Window(List<Step> steps, int from) {
		this.cut = from > 0;
		List<Step> whole = steps.stream().dropWhile((step) -> !(step instanceof Step.Said)).toList();
		this.end = from + steps.size() - whole.size();
		whole.forEach(this::apply);
	}

	void apply(Step step) {
		if (step instanceof Step.Said said) {
			this.messages.add(new LoggedMessage(said, this.end));
		}
		else {
			Objects.requireNonNull(last()).apply(step);
		}
		this.untrusted |= (step instanceof Step.Said said && said.message().untrusted())
				|| (step instanceof Step.Finished finished && finished.untrusted());
		this.hasFiles |= !step.media().isEmpty();
		this.end++;
	}

	/** Return whether the conversation is marked, which its last steps always show. */
	boolean isUntrusted() {
		return this.untrusted;
	}

	/** Return whether calls wait that the model made after it read untrusted text. */
	boolean pendingAfterUntrustedText() {
		return !pendingCalls().isEmpty() && Objects.requireNonNull(last()).isUntrusted();
	}

	/** Return whether any file has been in this window. */
	boolean hasFiles() {
		return this.hasFiles;
	}

	int end() {
		return this.end;
	}

	/** Return whether a user's message stands at or after a position. */
	boolean hasUserMessageFrom(int position) {
		LoggedMessage latest = this.messages.isEmpty() ? null : this.messages.get(lastUserMessage());
		return latest != null && latest.role() == Role.USER && latest.position() >= position;
	}

	/** Return what the last run logged of its grant, if it ever paused. */
	@Nullable Grant lastPause() {
		for (int i = this.messages.size() - 1; i >= 0 && this.messages.get(i).role() == Role.ASSISTANT; i--) {
			if (this.messages.get(i).isPaused()) {
				return this.messages.get(i).pause();
			}
		}
		return null;
	}

	@Nullable LoggedMessage last() {
		return this.messages.isEmpty() ? null : this.messages.get(this.messages.size() - 1);
	}

	/** Return whether nothing but system messages has been said. */
	boolean isAtStart() {
		return !this.cut && instructionCount() == this.messages.size();
	}

	/** Return whether the system messages at the start have been left out. */
	boolean isCut() {
		return this.cut;
	}

	List<PendingCall> pendingCalls() {
		LoggedMessage last = last();
		return (last == null || !last.isPaused()) ? List.of()
				: last.calls().stream().map(LoggedCall::decidable).filter(Objects::nonNull).toList();
	}

	/**
	 * Drop the oldest messages, so that what is left fits and begins with the user.
	 * @param room how many messages may stay, besides the system messages at the start
	 * @param continued whether the last run goes on, and so must stay whatever its size
	 */
	void trim(int room, boolean continued) {
		int first = this.cut ? 0 : instructionCount();
		int start = continued ? Math.max(runStart(this.messages), first) : this.messages.size();
		int count = 0;
		for (int i = this.messages.size() - 1; i >= first && count <= room; i--) {
			count += this.messages.get(i).messageCount();
			if (count <= room && this.messages.get(i).role() == Role.USER) {
				start = Math.min(start, i);
			}
		}
		if (this.cut || (count > room && start > first)) {
			this.messages.subList(0, start).clear();
			this.cut = true;
		}
	}

	/**
	 * Add the messages to a list.
	 * @param running whether the last run is under way, and so sees all its own calls
	 */
	void addTo(List<Message> list, boolean running) {
		int run = running ? runStart(this.messages) : this.messages.size();
		for (int i = 0; i < this.messages.size(); i++) {
			this.messages.get(i).addTo(list, i >= run);
		}
	}

	/** Return the messages, without the system messages that the log begins with. */
	List<LoggedMessage> exchanges() {
		return this.messages.subList(this.cut ? 0 : Math.max(0, Math.min(instructionCount(), size() - 1)), size());
	}

	/** Add the system messages that the log begins with, if they are in the window. */
	void addInstructionsTo(List<Message> list) {
		this.messages.subList(0, size() - exchanges().size()).forEach((message) -> message.addTo(list, true));
	}

	int size() {
		return this.messages.size();
	}

	private int instructionCount() {
		int count = 0;
		while (count < this.messages.size() && this.messages.get(count).role() == Role.SYSTEM) {
			count++;
		}
		return count;
	}

	/** Return the index at which the last run begins. An aside within one begins none. */
	static int runStart(List<LoggedMessage> messages) {
		int index = messages.size() - 1;
		while (index > 0 && !messages.get(index).isQuestion()
				&& !(messages.get(index).isAside() && messages.get(index - 1).isAnswer())) {
			index--;
		}
		return index;
	}

	private int lastUserMessage() {
		int index = this.messages.size() - 1;
		while (index > 0 && this.messages.get(index).role() != Role.USER) {
			index--;
		}
		return index;
	}

}
