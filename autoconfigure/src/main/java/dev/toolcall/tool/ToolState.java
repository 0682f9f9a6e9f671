package dev.toolcall.tool;

import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.UnaryOperator;

import dev.toolcall.Internal;

/**
 * A little state that is stored with a conversation and outlives its message window:
 * lists of texts, by key. A tool writes it, and a {@link ToolFilter} reads it. Safe for
 * many threads.
 */
public final class ToolState {

	private volatile Map<String, List<String>> entries;

	/** Create an empty state. */
	public ToolState() {
		this(Map.of());
	}

	@Internal
	public ToolState(Map<String, List<String>> entries) {
		this.entries = entries;
	}

	/**
	 * Get the texts under a key.
	 * @param key the key
	 * @return the texts, or an empty list
	 */
	public List<String> get(String key) {
		return this.entries.getOrDefault(key, List.of());
	}

	/**
	 * Replace the texts under a key, atomically.
	 * @param key the key
	 * @param change from the present texts to the new ones
	 */
	public synchronized void update(String key, UnaryOperator<List<String>> change) {
		Map<String, List<String>> changed = new TreeMap<>(this.entries);
		changed.put(key, List.copyOf(change.apply(get(key))));
		this.entries = changed;
	}

	@Internal
	public Map<String, List<String>> snapshot() {
		return this.entries;
	}

}
