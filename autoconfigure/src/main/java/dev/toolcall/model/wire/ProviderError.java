package dev.toolcall.model.wire;

import dev.toolcall.Internal;
import tools.jackson.databind.JsonNode;

/**
 * An error that a provider reported inside a successful response.
 */
@Internal
public final class ProviderError extends RuntimeException {

	private final transient JsonNode error;

	public ProviderError(JsonNode error) {
		// No message, since the provider's words may quote a key.
		super(null, null, false, false);
		this.error = error;
	}

	/**
	 * Throw the value of an {@code error} field, unless it says that there is none.
	 * @param error the field's value
	 */
	public static void check(JsonNode error) {
		if (error.isString() ? !error.asString().isBlank()
				: error.valueStream().anyMatch((value) -> !value.isNull() && !value.equals(Json.string("")))) {
			throw new ProviderError(error);
		}
	}

	/**
	 * Report a reply that the server gave up.
	 * @param reason the server's word for it
	 * @return the error
	 */
	public static ProviderError abandoned(String reason) {
		return new ProviderError(
				Json.object().put("type", "server_error").put("message", "The reply ended as '" + reason + "'."));
	}

	public JsonNode error() {
		return this.error;
	}

}
