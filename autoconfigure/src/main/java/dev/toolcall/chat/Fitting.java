package dev.toolcall.chat;

import java.util.List;
import java.util.Objects;

import dev.toolcall.chat.ChatException.Reason;
import dev.toolcall.history.Cut;
import dev.toolcall.history.Draft;
import dev.toolcall.history.Fit;
import dev.toolcall.history.History;
import dev.toolcall.history.Prompt;
import dev.toolcall.history.PromptState;
import dev.toolcall.history.Shortening;
import dev.toolcall.history.Summary;
import dev.toolcall.history.Tokens;
import dev.toolcall.model.Message;
import dev.toolcall.model.ModelException;
import dev.toolcall.model.ModelInfo;
import dev.toolcall.model.ModelReply;
import dev.toolcall.model.ScriptMark;
import dev.toolcall.model.ToolDefinition;
import org.jspecify.annotations.Nullable;
import reactor.core.publisher.Mono;

/**
 * Keeps one run's prompts to what the model takes, and learns what that is from what the
 * provider takes and refuses. Until there is a reason to, it measures nothing.
 */
final class Fitting {

	private final RunState run;

	private final ContextSettings settings;

	private List<ToolDefinition> tools = List.of();

	/** Null while nothing is known and there is no budget. */
	private @Nullable Fit fit;

	private boolean recalled;

	/** The last prompt, unless it was the window as it is. */
	private @Nullable Prompt prompt;

	private @Nullable Summarizer summarizer;

	/** The summary as it was before the prompts that are now being tried. */
	private @Nullable Summary settled;

	private int question = -1;

	private int refusals;

	/** Where the prompt starts while it is tried whether a filter objects to the past. */
	private int trialStart = -1;

	Fitting(RunState run) {
		this.run = run;
		this.settings = run.engine().settings().context();
	}

	static boolean isTooLong(Throwable failure) {
		return failure instanceof ModelException model && model.reason() == ModelException.Reason.CONTEXT_TOO_LONG;
	}

	/** Return the messages of the next request. */
	Mono<List<Message>> messages(List<ToolDefinition> tools) {
		History history = this.run.history();
		this.tools = tools;
		if (!this.recalled) {
			this.recalled = true;
			this.fit = recall();
			this.settled = history.promptState().summary();
		}
		if (this.fit == null && this.trialStart < 0 && history.promptState().equals(PromptState.EMPTY)
				&& !(this.settings.summarize() && history.isCut())) {
			this.prompt = null;
			return Mono.just(history.prompt(this.run.spec().system));
		}
		Draft draft = draft();
		Prompt prompt = fit(draft);
		if (prompt.tokens() > known().allowance(this.settings.maxTokens())) {
			return Mono.error(tooLong(draft, prompt, null));
		}
		if (!this.settings.summarize() || this.trialStart >= 0 || isScripted()) {
			return Mono.just(use(draft, prompt));
		}
		this.summarizer = (this.summarizer != null) ? this.summarizer : new Summarizer(this.run);
		return this.summarizer.catchUp(draft, prompt, limit()).map((due) -> {
			// The prompt must not be cut afresh, or it would outrun the summary.
			Draft next = due ? draft() : draft;
			return use(next, due ? next.fit(limit(), Tokens.ofTools(tools), prompt.cut(), true) : prompt);
		});
	}

	/** Return how the last prompt falls short, or null if it does not. */
	@Nullable Shortening shortening() {
		return (this.prompt != null && this.prompt.shortening().isAny()) ? this.prompt.shortening() : null;
	}

	/** Learn from a prompt that a model has read. Its reply's write stores that. */
	void taken(ModelReply reply) {
		Prompt prompt = this.prompt;
		this.refusals = 0;
		if (prompt == null) {
			return;
		}
		Fit fit = this.fit;
		if (fit != null) {
			fit = fit.taken(prompt, Objects.requireNonNullElse(reply.model(), ""));
			if (this.settings.maxTokens() != Fit.UNLIMITED) {
				fit = fit.counted(prompt.tokens(), reply.usage().inputTokens(), this.settings.maxTokens());
			}
			if (this.run.conversation().id() == null) {
				this.settings.unstored().put(this.run.history().messages(), fit);
			}
			this.fit = fit;
		}
		this.run.history().promptState(state().taken(fit, this.question), false);
		this.settled = this.run.history().promptState().summary();
		this.trialStart = -1;
	}

	/** Make the next prompt shorter than one that was too long, or say why not. */
	@Nullable ChatException refused(ModelException refusal) {
		Draft draft = draft();
		long sent = ((this.prompt != null) ? this.prompt : fit(draft)).tokens();
		this.fit = known().refused(sent, this.refusals++);
		Prompt shorter = fit(draft);
		boolean hopeless = shorter.tokens() >= sent;
		reconsiderSummary(hopeless);
		return hopeless ? tooLong(draft, shorter, refusal) : null;
	}

	/**
	 * Take back a summary that only made room for something which cannot be sent anyway,
	 * since the model would never again see the exchanges that it stands for.
	 */
	private void reconsiderSummary(boolean hopeless) {
		History history = this.run.history();
		Summary summary = history.promptState().summary();
		if (summary == null || summary.equals(this.settled)) {
			return;
		}
		PromptState before = history.promptState().with(this.settled);
		if (hopeless || fit(history.draft(this.run.spec().system, before, true)).cut().from() < summary.end()) {
			history.promptState(before, true);
		}
	}

	/**
	 * Note a prompt that a content filter stopped, and return whether to try another.
	 * What is new in it is taken for the cause. If that did not help the last time, the
	 * cause may lie in the past, and the run is tried without.
	 */
	boolean filtered(boolean mayRepeat) {
		Draft draft = draft();
		if (mayRepeat && this.trialStart < 0 && state().stopped() && draft.hasPast()) {
			this.trialStart = draft.runStart();
			return true;
		}
		this.trialStart = -1;
		this.run.history().promptState(state().barring(draft.unanswered(), true), true);
		return false;
	}

	private List<Message> use(Draft draft, Prompt prompt) {
		this.prompt = prompt;
		this.question = draft.question();
		return prompt.messages();
	}

	private Draft draft() {
		return this.run.history().draft(this.run.spec().system, state(), this.settings.summarize());
	}

	private PromptState state() {
		PromptState state = this.run.history().promptState();
		return (this.trialStart >= 0) ? state.startingAt(this.trialStart) : state;
	}

	private Prompt fit(Draft draft) {
		Cut last = (limit() == Fit.UNLIMITED) ? Cut.NONE : known().cut();
		return draft.fit(limit(), Tokens.ofTools(this.tools), last, this.settings.summarize());
	}

	private long limit() {
		Fit fit = known();
		return Math.min(fit.limit(), fit.allowance(this.settings.maxTokens()));
	}

	private Fit known() {
		return (this.fit != null) ? this.fit : Fit.unknown(target());
	}

	private @Nullable Fit recall() {
		History history = this.run.history();
		boolean stored = this.run.conversation().id() != null;
		Fit fit = history.promptState().fit();
		if (!stored && !this.settings.unstored().isEmpty()) {
			fit = this.settings.unstored().get(history.messages());
		}
		if (fit != null && fit.target().equals(target())) {
			return fit;
		}
		return (this.settings.maxTokens() != Fit.UNLIMITED) ? known().at(stored ? Cut.NONE : null) : null;
	}

	private String target() {
		ModelInfo info = this.run.model().info();
		String model = (this.run.spec().model != null) ? this.run.spec().model : info.model();
		return info.provider() + " " + model
				+ ((this.settings.maxTokens() != Fit.UNLIMITED) ? " " + this.settings.maxTokens() : "");
	}

	/** A script has a step for each turn, and none for a summary. */
	private boolean isScripted() {
		return ScriptMark.INFO.equals(this.run.model().info());
	}

	/** Explain a prompt that cannot be shortened, and bar the input if it is to blame. */
	private ChatException tooLong(Draft draft, Prompt shortest, @Nullable ModelException refusal) {
		String bound = (refusal != null) ? "the model"
				: "toolcall.context.max-tokens (" + this.settings.maxTokens() + ")";
		String more = (refusal != null) ? "use a model with a larger context. " + refusal.getMessage()
				: "raise that limit.";
		String message;
		if (draft.runTokens() * 4 < shortest.tokens()) {
			message = "The system prompt and the tools leave no room within " + bound
					+ ". Shorten the prompt, offer fewer tools, ask for fewer output tokens, or " + more;
		}
		else if (draft.isUnderWay()) {
			message = "The run is too long for " + bound
					+ ", even with its results left out. Go on with a new message, or " + more;
		}
		else {
			message = "The message is too long for " + bound + ", even alone."
					+ ((this.run.conversation().id() != null) ? " It is left out of later prompts." : "")
					+ " Send a shorter one, or " + more;
			this.run.history().promptState(this.run.history().promptState().barring(draft.runPositions(), false), true);
		}
		return new ChatException(Reason.CONTEXT_TOO_LONG, message, ChatResult.NOTHING, refusal);
	}

}
