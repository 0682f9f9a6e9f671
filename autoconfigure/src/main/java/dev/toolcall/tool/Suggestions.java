package dev.toolcall.tool;

import java.util.List;
import java.util.stream.Collectors;

import dev.toolcall.Internal;

/**
 * What the model is told to do after a failed call.
 */
@Internal
public final class Suggestions {

	/** For a call that did not start, through no fault of its own. */
	public static final String CALL_AGAIN = "Nothing was done. Call it again if it is still needed.";

	private static final int MOST_NAMES = 50;

	private Suggestions() {
	}

	/**
	 * Return the usual suggestion.
	 * @param type the kind of failure
	 * @return the suggestion
	 */
	public static String of(ToolError.Type type) {
		return switch (type) {
			case FUNCTION_NOT_FOUND -> "Use only the tools on offer.";
			case INVALID_JSON -> "Call the tool again with one JSON object that follows its schema.";
			case VALIDATION_ERROR -> "Correct these arguments and call the tool again.";
			case EXECUTION_ERROR -> "Do not repeat the same call. Try another way, or tell the user what failed.";
			case TIMEOUT, OUTCOME_UNKNOWN ->
				"Check whether it took effect before you call it again, or tell the user that the outcome is unknown.";
			case PERMISSION_DENIED -> "Do not try this call again. Tell the user that it was not permitted.";
		};
	}

	static String oneOf(List<ToolFunction> offered) {
		if (offered.isEmpty()) {
			return "No tools are on offer. Answer without one.";
		}
		return offered.stream()
			.limit(MOST_NAMES)
			.map(ToolFunction::name)
			.collect(Collectors.joining(", ", "Use one of the tools on offer: ",
					(offered.size() > MOST_NAMES) ? ", ..." : "."));
	}

}
