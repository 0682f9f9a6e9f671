package dev.toolcall.review;

import java.util.regex.Matcher;
import java.util.regex.Pattern;

import org.jspecify.annotations.Nullable;

import org.springframework.util.Assert;

/**
 * How far a listing of reviews has come.
 *
 * @param place the place of its last review in the queue
 * @param id that review's id
 */
record QueueCursor(long place, String id) {

	private static final Pattern TEXT = Pattern.compile("(\\d{1,18})-([0-9a-f]{32})");

	static QueueCursor parse(@Nullable String cursor) {
		if (cursor == null) {
			return new QueueCursor(0, "");
		}
		Matcher parts = TEXT.matcher(cursor);
		Assert.isTrue(parts.matches(),
				"This is not a cursor of reviews. Pass a page's next(), or null for the first page.");
		return new QueueCursor(Long.parseLong(parts.group(1)), parts.group(2));
	}

	@Override
	public String toString() {
		return this.place + "-" + this.id;
	}

}
