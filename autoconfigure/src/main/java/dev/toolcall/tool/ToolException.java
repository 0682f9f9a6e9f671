package dev.toolcall.tool;

import org.jspecify.annotations.Nullable;

/**
 * Thrown by a tool to tell the model why a call failed. Its message is the only exception
 * text that reaches the model, and the call is not retried.
 */
public class ToolException extends RuntimeException {

	/**
	 * Create an exception.
	 * @param message text for the model
	 */
	public ToolException(String message) {
		super(message);
	}

	/**
	 * Create an exception with a cause, which the model does not see.
	 * @param message text for the model
	 * @param cause the cause
	 */
	public ToolException(String message, @Nullable Throwable cause) {
		super(message, cause);
	}

}
