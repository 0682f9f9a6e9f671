package dev.toolcall.tool;

import org.jspecify.annotations.Nullable;

/**
 * What tools and filters know of a run.
 */
public interface RunContext {

	/**
	 * Get a value that the caller gave with {@code ChatRequest.context}.
	 * @param <T> the value's type
	 * @param key the value's key
	 * @param type the value's type; a number converts to any type that holds it exactly
	 * @return the value, or {@code null} if the caller gave none
	 * @throws IllegalArgumentException if the value is of another type
	 */
	<T> @Nullable T get(String key, Class<T> type);

	/** Return the conversation's id, or null if the run is not stored. */
	@Nullable String conversationId();

	/** Return the state that is stored with the conversation. */
	ToolState state();

}
