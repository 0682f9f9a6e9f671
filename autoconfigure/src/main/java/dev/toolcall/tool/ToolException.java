package dev.toolcall.tool;

import org.jspecify.annotations.Nullable;

/**
 * Thrown by a tool to tell the model why a call failed. Its message is the only exception
 * text that reaches the model, and the call is not retried.
 */
public class ToolException extends RuntimeException {

	private final ToolError.Type type;

	/**
	 * Create an exception.
	 * @param message text for the model
	 */
	public ToolException(String message) {
		super(message);
		this.type = ToolError.Type.EXECUTION_ERROR;
	}

	/**
	 * Create an exception with a cause, which the model does not see.
	 * @param message text for the model
	 * @param cause the cause
	 */
	public ToolException(String message, @Nullable Throwable cause) {
		this(ToolError.Type.EXECUTION_ERROR, message, cause);
	}

	private ToolException(ToolError.Type type, String message, @Nullable Throwable cause) {
		super(message, cause);
		this.type = type;
	}

	/**
	 * Create an exception for a call that may have taken effect, as when a request was
	 * sent and its connection was then lost. The model gets {@code outcome_unknown}.
	 * @param message text for the model
	 * @param cause the cause, which the model does not see
	 * @return the exception
	 */
	public static ToolException outcomeUnknown(String message, @Nullable Throwable cause) {
		return new ToolException(ToolError.Type.OUTCOME_UNKNOWN, message, cause);
	}

	ToolError.Type type() {
		return this.type;
	}

}
