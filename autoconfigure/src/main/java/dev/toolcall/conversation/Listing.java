package dev.toolcall.conversation;

import java.util.List;

import com.fasterxml.jackson.annotation.JsonProperty;
import org.jspecify.annotations.Nullable;

/**
 * One page of a list.
 *
 * @param <T> what is listed
 */
public final class Listing<T> {

	private final List<T> items;

	private final @Nullable String next;

	private Listing(List<T> items, @Nullable String next) {
		this.items = List.copyOf(items);
		this.next = next;
	}

	/**
	 * Create a page.
	 * @param <T> what is listed
	 * @param items its items
	 * @param next the cursor of the next page, or {@code null} if this is the last
	 * @return the page
	 */
	public static <T> Listing<T> of(List<T> items, @Nullable String next) {
		return new Listing<>(items, next);
	}

	/** Return the items of this page. */
	@JsonProperty
	public List<T> items() {
		return this.items;
	}

	/** Return the opaque cursor of the next page, or {@code null} after the last. */
	@JsonProperty
	public @Nullable String next() {
		return this.next;
	}

	@Override
	public String toString() {
		return "Listing[items=" + this.items + ", next=" + this.next + "]";
	}

}
