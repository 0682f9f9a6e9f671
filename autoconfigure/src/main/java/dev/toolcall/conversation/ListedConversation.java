package dev.toolcall.conversation;

import java.time.Instant;

import com.fasterxml.jackson.annotation.JsonProperty;

/**
 * A conversation, as a list of them shows it.
 */
public final class ListedConversation {

	private final String id;

	private final Instant time;

	private final String preview;

	private final boolean waiting;

	/**
	 * Create an item, such as for a test's fake.
	 * @param id the conversation's id
	 * @param time when it was last in use
	 * @param preview the start of its first message
	 * @param waiting whether a call waits
	 */
	public ListedConversation(String id, Instant time, String preview, boolean waiting) {
		this.id = id;
		this.time = time;
		this.preview = preview;
		this.waiting = waiting;
	}

	/** Return the conversation's id. */
	@JsonProperty
	public String id() {
		return this.id;
	}

	/** Return when a run last held it, which is now if one still does. */
	@JsonProperty
	public Instant time() {
		return this.time;
	}

	/** Return up to 200 characters of its first message that is no system message. */
	@JsonProperty
	public String preview() {
		return this.preview;
	}

	/** Return whether it has a call that can be approved or denied now. */
	@JsonProperty
	public boolean waiting() {
		return this.waiting;
	}

	@Override
	public String toString() {
		return "ListedConversation[id=" + this.id + ", time=" + this.time + ", waiting=" + this.waiting + "]";
	}

}
