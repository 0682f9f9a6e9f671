package dev.toolcall.mcp.client;

import java.util.Map;

/**
 * Gives the headers for an MCP server on HTTP afresh for each request, so that a token
 * can expire or be the user's own. Any bean of this type takes part, in its order.
 */
@FunctionalInterface
public interface McpHeaderSupplier {

	/**
	 * Return the headers to send now. They replace configured ones of the same name. For
	 * a tool's call this runs with the caller's thread-locals, such as the security
	 * context; for connecting, listing and pinging there is no caller. It may block. If
	 * it throws, the request is not sent.
	 * @param server the server's name under {@code toolcall.mcp.servers}
	 * @return the headers, or an empty map
	 */
	Map<String, String> headers(String server);

}
