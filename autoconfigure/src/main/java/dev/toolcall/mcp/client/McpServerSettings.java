package dev.toolcall.mcp.client;

import java.time.Duration;
import java.util.Set;

import dev.toolcall.Internal;
import org.jspecify.annotations.Nullable;

/**
 * How to reach one server, and what to take from it.
 *
 * @param name the start of its tools' names, and their group
 * @param address where it is
 * @param allowedTools the only tools to take, or {@code null} for all
 * @param untrusted whether its results hold text that an outsider wrote
 * @param timeout how long it may take to connect, to list its tools or to answer a ping
 * @param pingInterval the time between checks that it still answers
 */
@Internal
public record McpServerSettings(String name, ServerAddress address, @Nullable Set<String> allowedTools,
		boolean untrusted, Duration timeout, Duration pingInterval) {

	/** Leaves out arguments, variables, headers and all of a URL that may hold a key. */
	@Override
	public String toString() {
		return "MCP server '" + this.name + "' (" + this.address + ")";
	}

}
