package dev.toolcall.schema.json;

import dev.toolcall.Internal;

/**
 * JSON text was refused. The message is meant for the model, and lists every problem.
 */
@Internal
public final class BindingException extends RuntimeException {

	private final boolean malformed;

	BindingException(String message, boolean malformed) {
		super(message, null, false, false);
		this.malformed = malformed;
	}

	/**
	 * Return whether the text was not JSON at all, rather than JSON that does not fit.
	 */
	public boolean malformed() {
		return this.malformed;
	}

}
