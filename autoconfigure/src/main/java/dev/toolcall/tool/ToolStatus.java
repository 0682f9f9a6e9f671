package dev.toolcall.tool;

import org.jspecify.annotations.Nullable;

/**
 * One tool of a {@link ToolRegistry}, as it is now.
 *
 * @param tool the tool, with any configured override applied
 * @param enabled whether it is on offer
 */
public record ToolStatus(ToolFunction tool, boolean enabled) {

	/** Return the tool's name. */
	public String name() {
		return this.tool.name();
	}

	/** Return the name of the tool's group, if it has one. */
	public @Nullable String group() {
		ToolFunction.Group group = this.tool.group();
		return (group != null) ? group.name() : null;
	}

	/** Return where the tool came from, such as its class and method. */
	public String source() {
		return this.tool.source();
	}

}
