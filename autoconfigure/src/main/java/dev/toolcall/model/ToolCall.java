package dev.toolcall.model;

import dev.toolcall.Internal;

/**
 * A model's wish to run a tool.
 *
 * @param id the id that its result must carry; providers reuse ids from reply to reply
 * @param name the tool's name, which the model may have made up
 * @param arguments the arguments as the model wrote them, which may not be JSON
 */
public record ToolCall(String id, String name, String arguments) {

	private static final String NAMESPACE = "functions.";

	/**
	 * Return a name without the namespace in which some models see their tools. No tool's
	 * own name has a dot, so this can mean nothing else.
	 */
	@Internal
	public static String bareName(String name) {
		return (name != null && name.startsWith(NAMESPACE)) ? name.substring(NAMESPACE.length()) : name;
	}

	/** Return this call, under its {@link #bareName bare name}. */
	@Internal
	public ToolCall withBareName() {
		return new ToolCall(this.id, bareName(this.name), this.arguments);
	}

}
