package dev.toolcall.tool;

/**
 * Why a call failed.
 *
 * @param type the kind of failure
 * @param message what the model is told of it
 */
public record ToolError(Type type, String message) {

	/**
	 * The kinds of failure.
	 */
	public enum Type {

		/** No tool of that name is on offer. */
		FUNCTION_NOT_FOUND,

		/** The arguments are not JSON. */
		INVALID_JSON,

		/** The arguments do not fit the tool's schema or constraints. */
		VALIDATION_ERROR,

		/** The tool failed, or the run ended before it could start. */
		EXECUTION_ERROR,

		/** The tool took too long, and may have taken effect. */
		TIMEOUT,

		/** The caller may not make this call, or a person denied it. */
		PERMISSION_DENIED,

		/** The tool started, and nobody knows how it ended. */
		OUTCOME_UNKNOWN

	}

}
