package dev.toolcall.tool;

import dev.toolcall.Internal;
import org.jspecify.annotations.Nullable;

/**
 * A tool is defined wrongly. The message names the tool, the cause and the way out.
 */
public final class ToolDefinitionException extends IllegalArgumentException {

	ToolDefinitionException(String message) {
		super(message);
	}

	ToolDefinitionException(String name, String source, @Nullable String problem, @Nullable Throwable cause) {
		super("Tool '%s' (%s): %s".formatted(name, source, problem), cause);
	}

	/** Report a tool that was built well, and that the application cannot serve. */
	@Internal
	public static ToolDefinitionException of(ToolFunction tool, String problem, @Nullable Throwable cause) {
		return new ToolDefinitionException(tool.name(), tool.source(), problem, cause);
	}

	static ToolDefinitionException clash(ToolFunction first, ToolFunction second) {
		return new ToolDefinitionException(second.name(), second.source(),
				"the name is taken by %s. Give one of them another name, for instance with @Tool(name)."
					.formatted(first.source()),
				null);
	}

}
