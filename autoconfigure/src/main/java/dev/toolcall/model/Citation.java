package dev.toolcall.model;

import java.util.Objects;

import com.fasterxml.jackson.annotation.JsonCreator;
import com.fasterxml.jackson.annotation.JsonProperty;
import dev.toolcall.Internal;
import org.jspecify.annotations.Nullable;

/**
 * A source that the provider names for an answer: a web page or a document. All of it is
 * an outsider's text, so check an address before you link to it.
 */
public final class Citation {

	private final @Nullable String url;

	private final @Nullable String title;

	private final @Nullable String text;

	@Internal
	@JsonCreator
	public Citation(@JsonProperty("url") @Nullable String url, @JsonProperty("title") @Nullable String title,
			@JsonProperty("text") @Nullable String text) {
		this.url = url;
		this.title = title;
		this.text = text;
	}

	/** Return the source's address, if it has one. */
	@JsonProperty("url")
	public @Nullable String url() {
		return this.url;
	}

	/** Return the source's title or file name, if the provider gave one. */
	@JsonProperty("title")
	public @Nullable String title() {
		return this.title;
	}

	/** Return the passage of the source that is cited, if the provider gave it. */
	@JsonProperty("text")
	public @Nullable String text() {
		return this.text;
	}

	@Override
	public boolean equals(@Nullable Object other) {
		return other instanceof Citation that && Objects.equals(this.url, that.url)
				&& Objects.equals(this.title, that.title) && Objects.equals(this.text, that.text);
	}

	@Override
	public int hashCode() {
		return Objects.hash(this.url, this.title, this.text);
	}

	@Override
	public String toString() {
		return "Citation[url=" + this.url + ", title=" + this.title + ", text=" + this.text + "]";
	}

}
