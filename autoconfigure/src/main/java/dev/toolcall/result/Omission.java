package dev.toolcall.result;

/**
 * What stands in the place of a value that is not written. With a null or a missing
 * property, the model would tell the user that there is none.
 */
enum Omission {

	NOT_LOADED("[not loaded]"),

	BACK_REFERENCE("[shown above]"),

	WITHHELD("[cannot be shown]");

	private final String text;

	Omission(String text) {
		this.text = text;
	}

	String text() {
		return this.text;
	}

}
