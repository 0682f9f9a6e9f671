package dev.toolcall.benchmark.crash;

import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.CompletableFuture;

import tools.jackson.databind.JsonNode;

/**
 * A refund that the MCP server has stored until its user decides.
 *
 * @param user who asked
 * @param ticket its argument
 * @param state the server's name for it
 */
record McpCall(String user, String ticket, String state) {

	static final String TOOL = "refund";

	private static final String REVISION = "2026-07-28";

	static CompletableFuture<JsonNode> ask(Node node, String user, String ticket) {
		return post(node, user, ticket, Map.of());
	}

	CompletableFuture<JsonNode> decide(Node node, boolean accept) {
		return post(node, this.user, this.ticket, Map.of("requestState", this.state, "inputResponses",
				Map.of("approval", Map.of("action", accept ? "accept" : "decline"))));
	}

	private static CompletableFuture<JsonNode> post(Node node, String user, String ticket, Map<String, ?> more) {
		Map<String, Object> params = new HashMap<>(more);
		params.put("name", TOOL);
		params.put("arguments", Map.of("ticket", ticket));
		params.put("_meta", Map.of("io.modelcontextprotocol/protocolVersion", REVISION,
				"io.modelcontextprotocol/clientCapabilities", Map.of("elicitation", Map.of())));
		return node.post(user, "/mcp", Map.of("jsonrpc", "2.0", "id", 1, "method", "tools/call", "params", params),
				"MCP-Protocol-Version", REVISION, "Mcp-Method", "tools/call", "Mcp-Name", TOOL);
	}

}
