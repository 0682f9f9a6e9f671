package dev.toolcall.schema.json;

import dev.toolcall.Internal;
import tools.jackson.databind.JsonNode;

/**
 * A JSON object's schema, together with the way from JSON text to a value that has passed
 * it. Made once, and safe for many threads.
 *
 * @param <T> what the text is bound to
 */
@Internal
public interface Binder<T> {

	/** Return the schema, whose root is of type object; callers must not change it. */
	JsonNode schema();

	/**
	 * Parse, check and bind. This may run the application's constructors and validators,
	 * so it may block.
	 * @param json the text as the model wrote it
	 * @return the checked value
	 * @throws BindingException if the text is not JSON or does not fit
	 */
	Bound<T> bind(String json);

	/**
	 * A value that passed its checks.
	 *
	 * @param <T> the value's type
	 * @param json the same value as JSON: each part in its schema's own type and
	 * spelling, with declared defaults filled in
	 * @param value the value
	 */
	record Bound<T>(JsonNode json, T value) {
	}

}
