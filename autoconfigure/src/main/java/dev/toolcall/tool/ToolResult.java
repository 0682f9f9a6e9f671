package dev.toolcall.tool;

import java.time.Duration;
import java.util.List;

import com.fasterxml.jackson.annotation.JsonInclude;
import com.fasterxml.jackson.annotation.JsonProperty;
import dev.toolcall.Internal;
import dev.toolcall.model.Media;
import dev.toolcall.model.ToolCall;
import org.jspecify.annotations.Nullable;

/**
 * How one call ended. As JSON it holds what the model saw, and not the {@link #value()}.
 */
public final class ToolResult {

	private final ToolCall call;

	private final @Nullable Object value;

	private final String content;

	private final @Nullable String wholeText;

	private final @Nullable ToolError error;

	private final Duration duration;

	/** These three are set only on a copy that nobody else has seen yet. */
	private @Nullable String reviewId;

	private boolean untrusted;

	private List<Media> media = List.of();

	ToolResult(ToolCall call, @Nullable Object value, String content, @Nullable String wholeText,
			@Nullable ToolError error, Duration duration) {
		this.call = call;
		this.value = value;
		this.content = content;
		this.wholeText = wholeText;
		this.error = error;
		this.duration = duration;
	}

	/** Return the provider's id for the call. */
	@JsonProperty
	public String callId() {
		return this.call.id();
	}

	/** Return the name that the model called. */
	@JsonProperty
	public String name() {
		return this.call.name();
	}

	/** Return the arguments, as the model wrote them. */
	@JsonProperty
	public String arguments() {
		return this.call.arguments();
	}

	/** Return the tool's whole return value, taken out of any Optional or future. */
	public @Nullable Object value() {
		return this.value;
	}

	/** Return the text that the model is sent. */
	@JsonProperty
	public String content() {
		return this.content;
	}

	/** Return the files that go to the model with the content, which refers to them. */
	public List<Media> media() {
		return this.media;
	}

	/** Return the content for where no file can go with it, which it then says. */
	@Internal
	public String contentAlone() {
		return Media.notes(this.content, this.media, "only text can be passed on here");
	}

	/** Return whether the call succeeded. */
	@JsonProperty
	public boolean success() {
		return this.error == null;
	}

	/** Return why the call failed, or null if it succeeded. */
	@JsonProperty
	public @Nullable ToolError error() {
		return this.error;
	}

	/** Return how long the call took, retries included. */
	@JsonProperty
	public Duration duration() {
		return this.duration;
	}

	/**
	 * Return the value as text, uncut, or null if it has none that could be an answer.
	 */
	@Internal
	public @Nullable String wholeText() {
		return this.wholeText;
	}

	/**
	 * Return the id of the review that the call went to, in which case it has not run.
	 */
	@JsonProperty
	@JsonInclude(JsonInclude.Include.NON_NULL)
	public @Nullable String reviewId() {
		return this.reviewId;
	}

	/** Return whether an outsider may have written some of the content. */
	@Internal
	public boolean untrusted() {
		return this.untrusted;
	}

	ToolResult inReview(String id) {
		ToolResult copy = copy();
		copy.reviewId = id;
		return copy;
	}

	ToolResult asUntrusted() {
		ToolResult copy = copy();
		copy.untrusted = true;
		return copy;
	}

	ToolResult withMedia(List<Media> files) {
		if (files.isEmpty()) {
			return this;
		}
		ToolResult copy = copy();
		copy.media = files;
		return copy;
	}

	private ToolResult copy() {
		ToolResult copy = new ToolResult(this.call, this.value, this.content, this.wholeText, this.error,
				this.duration);
		copy.reviewId = this.reviewId;
		copy.media = this.media;
		copy.untrusted = this.untrusted;
		return copy;
	}

	@Override
	public String toString() {
		return "ToolResult[" + name() + " -> " + this.content + "]";
	}

}
