package dev.toolcall.tool;

/**
 * How a tool's return value is written for the model. A {@code String} goes as it is in
 * both.
 */
public enum ResultFormat {

	/** As JSON, by the application's mapper. */
	JSON,

	/** By {@code toString()}. */
	TEXT

}
