package dev.toolcall.history;

import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;

import dev.toolcall.Internal;
import dev.toolcall.concurrent.Ids;
import dev.toolcall.concurrent.UntrustedMark;
import dev.toolcall.conversation.PendingCall;
import dev.toolcall.model.Message;
import dev.toolcall.tool.ToolResult;
import dev.toolcall.tool.ToolState;
import org.jspecify.annotations.Nullable;
import reactor.util.context.Context;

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

	private @Nullable Grant grant;

	private int grantedAt;

	private PromptState promptState;

	/** Whether the head has changed in a way that is worth a write of its own. */
	private boolean headChanged;

	private UntrustedMark mark = UntrustedMark.within(Context.empty(), false);

	private boolean sealed;

	History(Window window, HeadState headState, int maxMessages) {
		this.window = window;
		this.state = new ToolState(headState.state());
		this.maxMessages = maxMessages;
		this.system = headState.system();
		this.instructions = headState.instructions();
		this.promptState = headState.prompt();
		HeadState.Unfinished run = headState.run();
		if (run != null && !window.hasUserMessageFrom(run.since())) {
			this.grant = run.grant();
			this.grantedAt = run.since();
		}
		within(this.mark);
		window.trim(maxMessages, true);
	}

	public ToolState state() {
		return this.state;
	}

	/** Share the mark of untrusted text with the request, and with any call around it. */
	public synchronized void within(UntrustedMark mark) {
		this.mark = mark;
		if (this.window.isUntrusted()) {
			mark.raise();
		}
	}

	/** Return the last reply, if some of its calls have no result. */
	public synchronized @Nullable LoggedMessage openReply() {
		LoggedMessage last = this.window.last();
		return (last != null && last.isOpen()) ? last : null;
	}

	/** Return the number of steps in the whole log. */
	public synchronized int size() {
		return this.window.end();
	}

	/** Return whether the last word is the user's or a tool's. */
	public synchronized boolean awaitsReply() {
		LoggedMessage last = this.window.last();
		return last != null && (last.role() == Message.Role.USER || !last.calls().isEmpty());
	}

	/**
	 * Return the grant of the run that has not ended, if there is one. Of a run that a
	 * release without grants stored, only what it logged at a pause is known.
	 */
	public synchronized @Nullable Grant grant() {
		return (this.grant != null || !awaitsReply()) ? this.grant : this.window.lastPause();
	}

	/** Set the grant of the run that is under way, which the next write stores. */
	public synchronized void grant(Grant grant) {
		if (!this.sealed) {
			this.grantedAt = (this.grant != null) ? this.grantedAt : this.window.end();
			this.grant = grant;
		}
	}

	/**
	 * Erase the grant, unless there is something left to continue.
	 * @param completed whether the run has its answer, even an empty one
	 */
	public synchronized void endRun(boolean completed) {
		if (!this.sealed && this.grant != null && (completed || !awaitsReply())) {
			this.grant = null;
			this.headChanged = true;
		}
	}

	public synchronized List<PendingCall> pendingCalls() {
		return this.window.pendingCalls();
	}

	public synchronized boolean pendingAfterUntrustedText() {
		return this.window.pendingAfterUntrustedText();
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

	/** Return what the model is sent if nothing need be left out. */
	public synchronized List<Message> prompt(@Nullable String system) {
		List<Message> messages = lead(system, this.window.size());
		this.window.addTo(messages, true);
		return Collections.unmodifiableList(messages);
	}

	/** Return what a shorter prompt is made from. */
	public synchronized Draft draft(@Nullable String system, PromptState state, boolean summarized) {
		List<Message> instructions = lead(system, 0);
		this.window.addInstructionsTo(instructions);
		return new Draft(instructions, this.window.exchanges(), state, summarized);
	}

	/** Return what is not summarized, of some earlier messages and the window. */
	synchronized Transcript transcript(List<LoggedMessage> earlier, int end) {
		return new Transcript(Stream.concat(earlier.stream(), this.window.exchanges().stream()).toList(),
				this.promptState, end);
	}

	public synchronized PromptState promptState() {
		return this.promptState;
	}

	/**
	 * Change what is known about making prompts.
	 * @param urgent whether to store it even if nothing else is written
	 */
	public synchronized void promptState(PromptState state, boolean urgent) {
		if (!this.sealed) {
			this.promptState = state;
			this.headChanged |= urgent;
		}
	}

	/** Return whether the window lacks the start of the conversation. */
	public synchronized boolean isCut() {
		return this.window.isCut();
	}

	/** Return the messages that a later run would be given. */
	public synchronized List<Message> messages() {
		List<Message> messages = lead(null, this.window.size());
		this.window.addTo(messages, false);
		return Collections.unmodifiableList(messages);
	}

	/** Begin a list with what goes before the window, and with room for some more. */
	private List<Message> lead(@Nullable String system, int more) {
		List<Message> messages = new ArrayList<>(more + 8);
		if (system != null && !system.isBlank()) {
			messages.add(Message.system(system));
		}
		if (this.window.isCut()) {
			this.instructions.forEach((text) -> messages.add(Message.system(text)));
		}
		return messages;
	}

	/**
	 * Make room in the window for what the application supplies, and add it. A new
	 * message ends the run before it.
	 */
	public synchronized void add(Input input) {
		if (!input.isEmpty()) {
			endRun(true);
		}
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
		boolean keyed = !message.toolCalls().isEmpty() || message.role() == Message.Role.USER;
		Step.Said said = new Step.Said(message, keyed ? Ids.next() : null, null);
		if (!record(said)) {
			return new LoggedMessage(said, this.window.end());
		}
		this.grantedAt = (message.role() == Message.Role.USER) ? this.window.end() : this.grantedAt;
		return Objects.requireNonNull(this.window.last());
	}

	/** Add a message, if there is one, and change the state, in one write or in none. */
	public synchronized void sayAndUpdate(@Nullable Message message, String key, UnaryOperator<List<String>> change) {
		if (!this.sealed) {
			Optional.ofNullable(message).ifPresent(this::say);
			this.state.update(key, change);
		}
	}

	/** Change the state, which is stored even if nothing else is written. */
	public synchronized void update(String key, UnaryOperator<List<String>> change) {
		sayAndUpdate(null, key, change);
		this.headChanged |= !this.sealed;
	}

	/** Return whether a prompt may have files. */
	public synchronized boolean hasFiles() {
		return this.window.hasFiles();
	}

	/** Return whether the call may start, which it may not once it has been closed. */
	public synchronized boolean start(LoggedCall call) {
		return !call.isFinished() && record(new Step.Started(call.index()));
	}

	/** Return whether this is the call's result, since it had no other. */
	public synchronized boolean finish(LoggedCall call, ToolResult result, boolean keep, @Nullable String answer) {
		return !call.isFinished() && record(new Step.Finished(call.index(), result.content(), !result.success(), keep,
				answer, result.untrusted(), result.reviewId(), result.media()));
	}

	synchronized void approve(LoggedCall call, @Nullable String by) {
		record(new Step.Approved(call.index(), by));
	}

	synchronized void pause(Collection<LoggedCall> waiting, Duration expiry) {
		Instant expiresAt = Instant.now().plus(expiry).truncatedTo(ChronoUnit.MILLIS);
		waiting.forEach((call) -> record(new Step.Pending(call.index(), Ids.next(), expiresAt)));
		LoggedMessage last = this.window.last();
		if (last != null && !last.isPaused() && !this.sealed) {
			Grant grant = Objects.requireNonNull(this.grant);
			KeptValues.warnOfUnkept(KeptValues.unkept(grant.context()));
			record(new Step.Paused(grant.withoutContext()));
		}
	}

	public synchronized void seal() {
		this.sealed = true;
	}

	public synchronized boolean isSealed() {
		return this.sealed;
	}

	synchronized boolean isChanged() {
		return !this.unwritten.isEmpty() || this.headChanged;
	}

	synchronized Changes takeChanges() {
		Changes changes = new Changes(this.unwritten,
				new HeadState(this.system, this.instructions, this.state.snapshot(), unfinished(), this.promptState));
		this.headChanged = false;
		this.unwritten = new ArrayList<>();
		return changes;
	}

	private HeadState.@Nullable Unfinished unfinished() {
		Grant grant = this.grant;
		if (grant == null) {
			return null;
		}
		LoggedMessage open = openReply();
		boolean bindsCalls = open != null && (grant.guest() != null || (open.isPaused() && !grant.context().isEmpty()));
		return new HeadState.Unfinished(grant, this.grantedAt, bindsCalls || grant.namedModel() != null);
	}

	private boolean record(Step step) {
		if (this.sealed) {
			return false;
		}
		Step logged = this.mark.isSet() ? marked(step) : step;
		this.window.apply(logged);
		this.unwritten.add(logged);
		if (!logged.media().isEmpty()) {
			logged.media().stream().filter((file) -> file.address() == null).forEach((file) -> {
				StoredFiles.list(this.state, this.window.end());
				record(new Step.FileBytes(file));
			});
		}
		within(this.mark);
		return true;
	}

	/** Each later message has the mark, so that no window or copy of them can lose it. */
	private static Step marked(Step step) {
		if (step instanceof Step.Finished result) {
			return new Step.Finished(result.call(), result.text(), result.error(), result.keep(), result.answer(), true,
					result.review(), result.media());
		}
		return (step instanceof Step.Said said) ? new Step.Said(said.message().asUntrusted(), said.key(), said.label())
				: step;
	}

	record Changes(List<Step> steps, HeadState headState) {
	}

}
