package dev.toolcall.model;

/**
 * When to ask the provider to hold the model to a tool's schema. Arguments are checked
 * before each call in every mode.
 */
public enum StrictMode {

	/** For each tool that strict rules can express, on hosts known to support them. */
	AUTO,

	/** For every tool, on any host. A tool that cannot be strict is an error. */
	TRUE,

	/** Never. */
	FALSE

}
