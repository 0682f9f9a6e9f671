package dev.toolcall.mcp.server;

import dev.toolcall.mcp.wire.JsonRpc;
import dev.toolcall.tool.ResultFormat;
import dev.toolcall.tool.ToolFunction;
import dev.toolcall.tool.ToolResult;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ArrayNode;
import tools.jackson.databind.node.MissingNode;
import tools.jackson.databind.node.ObjectNode;

/**
 * Writes the result of a call: what a model would have been told, and no more.
 */
final class CallResults {

	private CallResults() {
	}

	static ObjectNode write(ToolResult result, ToolFunction tool) {
		ObjectNode written = JsonRpc.object().put("isError", !result.success());
		ArrayNode content = written.putArray("content");
		content.addObject().put("type", "text").put("text", result.content());
		// A value that was cut or withheld must not leave by this door.
		boolean json = result.value() != null && !(result.value() instanceof CharSequence)
				&& tool.format() != ResultFormat.TEXT && result.content().equals(result.wholeText());
		JsonNode structured = json ? JsonRpc.parse(result.content()) : MissingNode.getInstance();
		return structured.isMissingNode() ? written : written.set("structuredContent", structured);
	}

	/** The earlier revisions take only an object as structured content. */
	static ObjectNode forEarlierRevisions(ObjectNode result) {
		return result.path("structuredContent").isObject() ? result : result.without("structuredContent");
	}

}
