package dev.toolcall.model;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.function.UnaryOperator;

import com.fasterxml.jackson.annotation.JsonCreator;
import com.fasterxml.jackson.annotation.JsonInclude;
import com.fasterxml.jackson.annotation.JsonProperty;
import dev.toolcall.Internal;
import org.jspecify.annotations.Nullable;

import org.springframework.util.Assert;

/**
 * One message of a conversation. Immutable. Jackson writes and reads it without loss, for
 * applications that keep their own history.
 */
@JsonInclude(JsonInclude.Include.NON_NULL)
public final class Message {

	private final Role role;

	private final String text;

	private final List<ToolCall> toolCalls;

	private final @Nullable String callId;

	private final boolean error;

	private final @Nullable ProviderData providerData;

	private final transient Memo memo = new Memo();

	/** Set only on a copy that nobody else has seen yet. */
	private transient ReplyNotes notes = ReplyNotes.NONE;

	/** Set only on a copy that nobody else has seen yet. */
	private boolean untrusted;

	/** Set only on a copy that nobody else has seen yet. */
	private List<Media> media = List.of();

	private Message(Role role, String text, @Nullable List<ToolCall> toolCalls, @Nullable String callId, boolean error,
			@Nullable ProviderData providerData) {
		Assert.notNull(role, "A message's role must not be null");
		Assert.notNull(text, "A message's text must not be null");
		this.role = role;
		this.text = text;
		this.toolCalls = (toolCalls != null) ? List.copyOf(toolCalls) : List.of();
		this.callId = callId;
		this.error = error;
		this.providerData = providerData;
	}

	@JsonCreator
	static Message fromJson(@JsonProperty("role") Role role, @JsonProperty("text") String text,
			@JsonProperty("toolCalls") @Nullable List<ToolCall> toolCalls,
			@JsonProperty("callId") @Nullable String callId, @JsonProperty("error") boolean error,
			@JsonProperty("providerData") @Nullable ProviderData providerData,
			@JsonProperty("untrusted") @Nullable Boolean untrusted,
			@JsonProperty("media") @Nullable List<Media> media) {
		Message message = new Message(role, text, toolCalls, callId, error, providerData);
		message.untrusted = Boolean.TRUE.equals(untrusted);
		message.media = (media != null) ? List.copyOf(media) : List.of();
		return message;
	}

	/**
	 * Create instructions for the model.
	 * @param text the instructions
	 * @return the message
	 */
	public static Message system(String text) {
		return new Message(Role.SYSTEM, text, null, null, false, null);
	}

	/**
	 * Create a message from the user.
	 * @param text what the user said
	 * @return the message
	 */
	public static Message user(String text) {
		return new Message(Role.USER, text, null, null, false, null);
	}

	/**
	 * Create a message from the user, with files.
	 * @param text what the user said, which may be empty
	 * @param media the files
	 * @return the message
	 */
	public static Message user(String text, Media... media) {
		Assert.isTrue(media != null && !Arrays.asList(media).contains(null), "A message's files must not be null");
		return user(text).withMedia(List.of(media));
	}

	/**
	 * Create an answer from the model.
	 * @param text what the model said
	 * @return the message
	 */
	public static Message assistant(String text) {
		return new Message(Role.ASSISTANT, text, null, null, false, null);
	}

	/**
	 * Create a reply from the model.
	 * @param text what the model said, which may be empty
	 * @param toolCalls the calls that it made
	 * @param providerData what the provider needs to see again
	 * @return the message
	 */
	public static Message assistant(String text, List<ToolCall> toolCalls, @Nullable ProviderData providerData) {
		return new Message(Role.ASSISTANT, text, toolCalls, null, false, providerData);
	}

	/**
	 * Create the result of a call.
	 * @param callId the id of the call
	 * @param text what the model is told
	 * @param error whether the call failed
	 * @return the message
	 */
	public static Message toolResult(String callId, String text, boolean error) {
		Assert.notNull(callId, "A result's call id must not be null");
		return new Message(Role.TOOL, text, null, callId, error, null);
	}

	/** Return who speaks. */
	@JsonProperty("role")
	public Role role() {
		return this.role;
	}

	/** Return the text, which may be empty. */
	@JsonProperty("text")
	public String text() {
		return this.text;
	}

	/** Return the files of a user's message or of a result. */
	@JsonProperty("media")
	@JsonInclude(JsonInclude.Include.NON_EMPTY)
	public List<Media> media() {
		return this.media;
	}

	/** Return the calls of an assistant's message. */
	@JsonProperty("toolCalls")
	public List<ToolCall> toolCalls() {
		return this.toolCalls;
	}

	/** Return the id of the call that this message answers, if it is a result. */
	@JsonProperty("callId")
	public @Nullable String callId() {
		return this.callId;
	}

	/** Return whether this is the result of a failed call. */
	@JsonProperty("error")
	public boolean error() {
		return this.error;
	}

	/** Return what the provider sent with this reply and needs to see again. */
	@JsonProperty("providerData")
	public @Nullable ProviderData providerData() {
		return this.providerData;
	}

	/** Return what else was read from the reply that this message came in. */
	@Internal
	public ReplyNotes notes() {
		return this.notes;
	}

	/** Return this reply with other notes. */
	@Internal
	public Message withNotes(ReplyNotes notes) {
		if (notes.equals(this.notes)) {
			return this;
		}
		Message copy = copy();
		copy.notes = notes;
		return copy;
	}

	/**
	 * Return whether an outsider wrote some of this message, or of one before it. After
	 * such a message, each call to a tool that is not read-only waits for approval.
	 */
	@JsonProperty("untrusted")
	@JsonInclude(JsonInclude.Include.NON_DEFAULT)
	public boolean untrusted() {
		return this.untrusted;
	}

	/** Return this message, marked as holding text that an outsider wrote. */
	public Message asUntrusted() {
		if (this.untrusted) {
			return this;
		}
		Message copy = copy();
		copy.untrusted = true;
		return copy;
	}

	/** Return this message with other files. */
	@Internal
	public Message withMedia(List<Media> files) {
		return (files.isEmpty() && this.media.isEmpty()) ? this : saying(this.text, files);
	}

	/** Return this message with each of its files changed. */
	@Internal
	public Message withEachFile(UnaryOperator<Media> change) {
		return withMedia(this.media.stream().map(change).toList());
	}

	/**
	 * Return this message with each of its files changed, and with a note for those whose
	 * change throws an {@link UnusableFileException}.
	 */
	@Internal
	public Message withUsableFiles(UnaryOperator<Media> change) {
		if (this.media.isEmpty()) {
			return this;
		}
		StringBuilder text = new StringBuilder(this.text);
		List<Media> usable = new ArrayList<>();
		for (Media file : this.media) {
			try {
				usable.add(change.apply(file));
			}
			catch (UnusableFileException ex) {
				text.append(text.isEmpty() ? "" : "\n").append(file.note(ex.reason()));
			}
		}
		return saying(text.toString(), usable);
	}

	/** Return this message with a note in place of each file. */
	@Internal
	public Message withoutFiles(String reason) {
		return this.media.isEmpty() ? this : saying(Media.notes(this.text, this.media, reason), List.of());
	}

	/** Return this message with another text and other files. */
	@Internal
	public Message saying(String text, List<Media> files) {
		Message copy = copy(text, this.callId);
		copy.media = List.copyOf(files);
		return copy;
	}

	/** Return this result as that of a call with another id. */
	@Internal
	public Message withCallId(String id) {
		return copy(this.text, id);
	}

	private Message copy() {
		return copy(this.text, this.callId);
	}

	private Message copy(String text, @Nullable String callId) {
		Message copy = new Message(this.role, text, this.toolCalls, callId, this.error, this.providerData);
		copy.media = this.media;
		copy.notes = this.notes;
		copy.untrusted = this.untrusted;
		return copy;
	}

	/** Return the encoded forms of this message. */
	@Internal
	public Memo memo() {
		return this.memo;
	}

	@Override
	public boolean equals(@Nullable Object other) {
		return this == other || (other instanceof Message that && this.role == that.role && this.text.equals(that.text)
				&& this.toolCalls.equals(that.toolCalls) && Objects.equals(this.callId, that.callId)
				&& this.error == that.error && this.untrusted == that.untrusted && this.media.equals(that.media)
				&& Objects.equals(this.providerData, that.providerData));
	}

	@Override
	public int hashCode() {
		return Objects.hash(this.role, this.text, this.toolCalls, this.callId);
	}

	@Override
	public String toString() {
		return this.role + "[" + this.text + (this.toolCalls.isEmpty() ? "" : " " + this.toolCalls)
				+ (this.media.isEmpty() ? "" : " " + this.media) + "]";
	}

	/**
	 * Who speaks.
	 */
	public enum Role {

		/** The application, instructing the model. */
		SYSTEM,

		/** The user. */
		USER,

		/** The model. */
		ASSISTANT,

		/** A tool, answering one call. */
		TOOL

	}

}
