package dev.toolcall.benchmark.harness;

/** What goes wrong in a conversation. */
public enum Fault {

	/** Nothing. */
	NONE,

	/** Each tool takes 200 ms. */
	SLOW_TOOL,

	/** Each tool throws. */
	BROKEN_TOOL,

	/** The model names a tool that does not exist. */
	UNKNOWN_TOOL,

	/** The model sends a fraction for a whole number. */
	BAD_ARGUMENTS,

	/** A prompt with many earlier messages is refused as too long. */
	OVERFLOW,

	/** The last turn is refused with 503 on every protocol but one. */
	OUTAGE,

	/** The last turn is refused with 429, however often it is tried. */
	RATE_LIMIT,

	/** The last turn is refused with 500, however often it is tried. */
	SERVER_ERROR,

	/** The connection closes before the answer. */
	DISCONNECT,

	/** The connection closes in the middle of the answer. */
	CUT_OFF,

	/** The answer is not JSON. */
	GARBAGE,

	/** The answer never comes. */
	SILENCE;

	/** Return whether the conversation ends in its answer all the same. */
	public boolean survivable() {
		return switch (this) {
			case NONE, SLOW_TOOL, BROKEN_TOOL, UNKNOWN_TOOL, BAD_ARGUMENTS, OVERFLOW, OUTAGE -> true;
			case RATE_LIMIT, SERVER_ERROR, DISCONNECT, CUT_OFF, GARBAGE, SILENCE -> false;
		};
	}

}
