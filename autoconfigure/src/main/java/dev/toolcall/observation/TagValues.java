package dev.toolcall.observation;

import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;

import org.jspecify.annotations.Nullable;

/**
 * The values that one tag has had. Each new one makes meters that are never freed, so
 * past a limit they all become {@code other}.
 */
final class TagValues {

	private final Set<String> seen = ConcurrentHashMap.newKeySet();

	private final int limit;

	TagValues(int limit) {
		this.limit = limit;
	}

	String admit(@Nullable String value) {
		if (value == null) {
			return Attributes.UNKNOWN;
		}
		String tag = Texts.name(value);
		return (this.seen.contains(tag) || add(tag)) ? tag : "other";
	}

	private synchronized boolean add(String tag) {
		if (this.seen.size() < this.limit) {
			this.seen.add(tag);
		}
		return this.seen.contains(tag);
	}

}
