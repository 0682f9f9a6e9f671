package dev.toolcall.tool;

import org.jspecify.annotations.Nullable;

/**
 * What a tool knows of the run that calls it. Declare a parameter of this type: the model
 * neither sees nor sets it.
 */
public interface ToolContext {

	/**
	 * Get a value that the caller gave with {@code ChatRequest.context}.
	 * @param <T> the value's type
	 * @param key the value's key
	 * @param type the value's type
	 * @return the value, or {@code null} if the caller gave none
	 */
	<T> @Nullable T get(String key, Class<T> type);

	/** {@return the conversation's id, or null if the run is not stored} */
	@Nullable String conversationId();

	/** {@return the provider's id for this call, which may repeat in other replies} */
	String callId();

	/** {@return a key that no other call has, and that each attempt at this one shares} */
	String idempotencyKey();

}
