package dev.toolcall.history;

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
import dev.toolcall.concurrent.Ids;
import dev.toolcall.conversation.PendingCall;
import dev.toolcall.model.Message;
import dev.toolcall.tool.ToolResult;
import dev.toolcall.tool.ToolState;
import org.jspecify.annotations.Nullable;

/**
 * A conversation as one run sees it. Each change takes effect here at once, and waits as
 * a step until the {@link OpenConversation} writes it. Once sealed, it ignores changes,
 * such as the result of a tool that outlived its run. Safe for many threads.
 */
@Internal
public final class History {

	private final Window window;

	private final ToolState state;

	private final int maxMessages;

	private @Nullable String system;

	private List<String> instructions;

	private List<Step> unwritten = new ArrayList<>();

	private boolean sealed;

	History(Window window, HeadState headState, int maxMessages) {
		this.window = window;
		this.state = new ToolState(headState.state());
		this.maxMessages = maxMessages;
		this.system = headState.system();
		this.instructions = headState.instructions();
		window.trim(maxMessages, true);
	}

	public ToolState state() {
		return this.state;
	}

	/** Return the last reply, if some of its calls have no result. */
	public synchronized @Nullable LoggedMessage openReply() {
		LoggedMessage last = this.window.last();
		return (last != null && last.isOpen()) ? last : null;
	}

	/** Return whether the last word is the user's or a tool's. */
	public synchronized boolean awaitsReply() {
		LoggedMessage last = this.window.last();
		return last != null && (last.role() == Message.Role.USER || !last.calls().isEmpty());
	}

	/** What a paused run left, until the model hears how its calls were decided. */
	public synchronized @Nullable Pause pause() {
		LoggedMessage last = this.window.last();
		return (last != null) ? last.pause() : null;
	}

	public synchronized List<PendingCall> pendingCalls() {
		return this.window.pendingCalls();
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
		List<Message> messages = new ArrayList<>(this.window.size() + 8);
		if (system != null && !system.isBlank()) {
			messages.add(Message.system(system));
		}
		return collect(messages, true);
	}

	/** Return the messages that a later run would be given. */
	public synchronized List<Message> messages() {
		return collect(new ArrayList<>(this.window.size() + 8), false);
	}

	private List<Message> collect(List<Message> messages, boolean running) {
		if (this.window.isCut()) {
			this.instructions.forEach((text) -> messages.add(Message.system(text)));
		}
		this.window.addTo(messages, running);
		return Collections.unmodifiableList(messages);
	}

	/** Make room in the window for what the application supplies, and add it. */
	public synchronized void add(Input input) {
		if (this.window.isAtStart() && !input.instructions().isEmpty()) {
			this.instructions = Stream.concat(this.instructions.stream(), input.instructions().stream()).toList();
		}
		if (this.window.size() > 0) {
			this.window.trim(Math.max(0, this.maxMessages - input.steps().size()), !input.hasUserMessage());
		}
		input.steps().forEach(this::record);
	}

	/** Add a message of the run's, and return it as it is logged. */
	public synchronized LoggedMessage say(Message message) {
		Step.Said said = new Step.Said(message, message.toolCalls().isEmpty() ? null : Ids.next());
		return record(said) ? Objects.requireNonNull(this.window.last()) : new LoggedMessage(said);
	}

	/** Return whether the call may start, which it may not once it has been closed. */
	public synchronized boolean start(LoggedCall call) {
		return !call.isFinished() && record(new Step.Started(call.index()));
	}

	/** Return whether this is the call's result, since it had no other. */
	public synchronized boolean finish(LoggedCall call, ToolResult result, boolean keep, @Nullable String answer) {
		return !call.isFinished()
				&& record(new Step.Finished(call.index(), result.content(), !result.success(), keep, answer));
	}

	synchronized void approve(LoggedCall call, @Nullable String by) {
		record(new Step.Approved(call.index(), by));
	}

	synchronized void pause(Collection<LoggedCall> waiting, Pause pause, Duration expiry) {
		Instant expiresAt = Instant.now().plus(expiry).truncatedTo(ChronoUnit.MILLIS);
		waiting.forEach((call) -> record(new Step.Pending(call.index(), Ids.next(), expiresAt)));
		LoggedMessage last = this.window.last();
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
		Changes changes = new Changes(this.unwritten,
				new HeadState(this.system, this.instructions, this.state.snapshot()));
		this.unwritten = new ArrayList<>();
		return changes;
	}

	private boolean record(Step step) {
		if (!this.sealed) {
			this.window.apply(step);
			this.unwritten.add(step);
		}
		return !this.sealed;
	}

	record Changes(List<Step> steps, HeadState headState) {
	}

}
