package dev.toolcall.chat;

import java.util.List;
import java.util.Objects;

import com.fasterxml.jackson.annotation.JsonInclude;
import com.fasterxml.jackson.annotation.JsonProperty;
import dev.toolcall.chat.ChatException.Reason;
import dev.toolcall.conversation.PendingCall;
import dev.toolcall.model.Citation;
import dev.toolcall.model.Message;
import dev.toolcall.model.Usage;
import dev.toolcall.tool.ToolResult;
import org.jspecify.annotations.Nullable;

/**
 * How a run ended. As JSON it leaves out the {@link #messages()} and the
 * {@link #reasoning()}.
 */
public final class ChatResult {

	static final ChatResult NOTHING = new ChatResult(new Ending(Status.TRUNCATED, "", null, null, "", List.of()),
			List.of(), new Waiting(List.of(), false), Usage.NONE, List.of(), null);

	private final Ending ending;

	private final List<ToolResult> toolResults;

	private final Waiting waiting;

	private final Usage usage;

	private final List<Message> messages;

	private final @Nullable String conversationId;

	ChatResult(Ending ending, List<ToolResult> toolResults, Waiting waiting, Usage usage, List<Message> messages,
			@Nullable String conversationId) {
		this.ending = ending;
		this.toolResults = toolResults;
		this.waiting = waiting;
		this.usage = usage;
		this.messages = messages;
		this.conversationId = conversationId;
	}

	/** Return the text of the last reply, which is the answer if the run completed. */
	@JsonProperty
	public String text() {
		return this.ending.text();
	}

	/** Return how the run ended. */
	@JsonProperty
	public Status status() {
		return this.ending.status();
	}

	/** Return the model's words of refusal, if it refused and gave any. */
	@JsonProperty
	public @Nullable String refusal() {
		return this.ending.refusal();
	}

	/**
	 * Return what the model showed of its reasoning in all this run's turns, with a blank
	 * line between them. It is empty if the provider shows none.
	 * @return the reasoning
	 */
	public String reasoning() {
		return this.ending.reasoning();
	}

	/** Return the sources that the provider names for the last reply, in its order. */
	@JsonProperty
	@JsonInclude(JsonInclude.Include.NON_EMPTY)
	public List<Citation> citations() {
		return this.ending.citations();
	}

	/** Return the results of this run's calls, in the order of the calls. */
	@JsonProperty
	public List<ToolResult> toolResults() {
		return this.toolResults;
	}

	/** Return the calls that wait for a person. */
	@JsonProperty
	public List<PendingCall> pendingCalls() {
		return this.waiting.calls();
	}

	/**
	 * Return whether the model made the {@link #pendingCalls()} after it had read an
	 * outsider's text, which may have steered it. That alone makes a call wait, unless
	 * its tool is read-only, so tell the person who is asked.
	 */
	@JsonProperty
	@JsonInclude(JsonInclude.Include.NON_DEFAULT)
	public boolean pendingAfterUntrustedText() {
		return this.waiting.afterUntrustedText();
	}

	/** Return the tokens of all this run's requests. */
	@JsonProperty
	public Usage usage() {
		return this.usage;
	}

	/**
	 * Return the history that the run began with and all that it added, without the
	 * system prompt. An application that keeps its own history passes it to the next
	 * request.
	 * @return the messages
	 */
	public List<Message> messages() {
		return this.messages;
	}

	/** Return the conversation's id, or null if the run was not stored. */
	@JsonProperty
	public @Nullable String conversationId() {
		return this.conversationId;
	}

	/** Return the result that met the run's goal, if that was a call. */
	@Nullable ToolResult outcome() {
		return this.ending.outcome();
	}

	ChatResult requireCompleted() {
		return switch (status()) {
			case COMPLETED -> this;
			case TRUNCATED ->
				throw new ChatException(Reason.TRUNCATED,
						"The reply was cut off by a token limit. "
								+ "Raise the provider's output limit under toolcall.options, or ask for less.",
						this, null);
			case REFUSED -> throw new ChatException(Reason.REFUSED,
					"The model refused: " + Objects.requireNonNullElse(refusal(), "it gave no reason."), this, null);
			case AWAITING_APPROVAL -> throw new ChatException(Reason.AWAITING_APPROVAL,
					"The run waits for approval of " + this.waiting.calls().stream().map(PendingCall::name).toList()
							+ ". Take the ids from partialResult().pendingCalls(), and call request().approve(id).",
					this, null);
		};
	}

	@Override
	public String toString() {
		return "ChatResult[" + status() + ", " + this.toolResults.size() + " results: " + text() + "]";
	}

	/**
	 * The ways in which a run ends without an exception.
	 */
	public enum Status {

		/** The model answered. */
		COMPLETED,

		/** A token limit cut the reply off. Also the status of a failed run's result. */
		TRUNCATED,

		/** The model or a content filter refused. */
		REFUSED,

		/** Some calls wait for a person, or for whoever asked to go on. */
		AWAITING_APPROVAL

	}

	record Waiting(List<PendingCall> calls, boolean afterUntrustedText) {

	}

	record Ending(Status status, String text, @Nullable String refusal, @Nullable ToolResult outcome, String reasoning,
			List<Citation> citations) {
	}

}
