package dev.toolcall.tool;

import org.jspecify.annotations.Nullable;
import tools.jackson.databind.JsonNode;

/**
 * The code of a tool that is made with {@link ToolFunction#builder(String)}. It may
 * block.
 */
@FunctionalInterface
public interface ToolHandler {

	/**
	 * Run one call.
	 * @param arguments arguments that have passed the tool's schema
	 * @param context the call's context
	 * @return anything that a {@link Tool @Tool} method may return
	 * @throws Exception if the call fails
	 */
	@Nullable Object handle(JsonNode arguments, ToolContext context) throws Exception;

}
