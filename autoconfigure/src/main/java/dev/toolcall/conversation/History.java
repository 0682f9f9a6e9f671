package dev.toolcall.conversation;

import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;

import dev.toolcall.Internal;
import dev.toolcall.model.Message;
import dev.toolcall.tool.Ids;
import dev.toolcall.tool.ToolResult;
import dev.toolcall.tool.ToolState;
import org.jspecify.annotations.Nullable;

/**
 * A conversation as one run sees it. Each change takes effect here at once, and waits as
 * a step until the {@link Session} writes it. Once sealed, it ignores changes, such as
 * the result of a tool that outlived its run. Safe for many threads.
 */
@Internal
public final class History {

	private final Transcript transcript;

	private final ToolState state;

	private final int window;

	private @Nullable String system;

	private List<String> instructions;

	private List<Step> unwritten = new ArrayList<>();

	private boolean sealed;

	History(Transcript transcript, Memo memo, int window) {
		this.transcript = transcript;
		this.state = new ToolState(memo.state());
		this.window = window;
		this.system = memo.system();
		this.instructions = memo.instructions();
		transcript.trim(window, true);
	}

	public ToolState state() {
		return this.state;
	}

	/** Return the last turn, if some of its calls have no result. */
	public synchronized @Nullable Turn openTurn() {
		Turn last = this.transcript.last();
		return (last != null && last.isOpen()) ? last : null;
	}

	/** Return whether the last word is the user's or a tool's. */
	public synchronized boolean awaitsReply() {
		Turn last = this.transcript.last();
		return last != null && (last.role() == Message.Role.USER || !last.slots().isEmpty());
	}

	/** What a paused run left, until the model hears how its calls were decided. */
	public synchronized @Nullable Pause pause() {
		Turn last = this.transcript.last();
		return (last != null) ? last.pause() : null;
	}

	public synchronized List<PendingCall> pendingCalls() {
		return this.transcript.pendingCalls();
	}

	/**
	 * Settle on the system prompt.
	 * @param given the request's own, which the conversation then keeps
	 * @param fallback the one to use if the conversation has no instructions at all
	 */
	public synchronized @Nullable String system(@Nullable String given, @Nullable String fallback) {
		this.system = (given != null) ? given : this.system;
		return (this.system != null || !this.instructions.isEmpty()) ? this.system : fallback;
	}

	/** Return what the model is sent. */
	public synchronized List<Message> prompt(@Nullable String system) {
		List<Message> messages = new ArrayList<>(this.transcript.turnCount() + 8);
		if (system != null && !system.isBlank()) {
			messages.add(Message.system(system));
		}
		return collect(messages, true);
	}

	/** Return the messages that a later run would be given. */
	public synchronized List<Message> messages() {
		return collect(new ArrayList<>(this.transcript.turnCount() + 8), false);
	}

	private List<Message> collect(List<Message> messages, boolean running) {
		if (this.transcript.isCut()) {
			this.instructions.forEach((text) -> messages.add(Message.system(text)));
		}
		this.transcript.addTo(messages, running);
		return Collections.unmodifiableList(messages);
	}

	/** Make room in the window for what the application supplies, and add it. */
	public synchronized void add(Input input) {
		if (this.transcript.isAtStart() && !input.instructions().isEmpty()) {
			this.instructions = Stream.concat(this.instructions.stream(), input.instructions().stream()).toList();
		}
		if (this.transcript.turnCount() > 0) {
			this.transcript.trim(Math.max(0, this.window - input.steps().size()), !input.hasUserMessage());
		}
		input.steps().forEach(this::record);
	}

	/** Return the turn of a message that the run adds. */
	public synchronized Turn say(Message message) {
		Step.Said said = new Step.Said(message, message.toolCalls().isEmpty() ? null : Ids.next());
		return record(said) ? Objects.requireNonNull(this.transcript.last()) : new Turn(said);
	}

	/** Return whether the call may start, which it may not once it has been closed. */
	public synchronized boolean start(Slot slot) {
		return !slot.isFinished() && record(new Step.Started(slot.index()));
	}

	/** Return whether this is the call's result, since it had no other. */
	public synchronized boolean finish(Slot slot, ToolResult result, boolean keep, @Nullable String answer) {
		return !slot.isFinished()
				&& record(new Step.Finished(slot.index(), result.content(), !result.success(), keep, answer));
	}

	synchronized void approve(Slot slot, @Nullable String by) {
		record(new Step.Approved(slot.index(), by));
	}

	synchronized void pause(Collection<Slot> waiting, Pause pause, Duration expiry) {
		Instant expiresAt = Instant.now().plus(expiry).truncatedTo(ChronoUnit.MILLIS);
		waiting.forEach((slot) -> record(new Step.Pending(slot.index(), Ids.next(), expiresAt)));
		Turn last = this.transcript.last();
		if (last != null && last.pause() == null) {
			record(new Step.Paused(pause));
		}
	}

	public synchronized void seal() {
		this.sealed = true;
	}

	synchronized boolean isChanged() {
		return !this.unwritten.isEmpty();
	}

	synchronized Changes takeChanges() {
		Changes changes = new Changes(this.unwritten, new Memo(this.system, this.instructions, this.state.snapshot()));
		this.unwritten = new ArrayList<>();
		return changes;
	}

	private boolean record(Step step) {
		if (!this.sealed) {
			this.transcript.apply(step);
			this.unwritten.add(step);
		}
		return !this.sealed;
	}

	record Changes(List<Step> steps, Memo memo) {
	}

}
