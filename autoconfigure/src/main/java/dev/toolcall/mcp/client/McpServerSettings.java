package dev.toolcall.mcp.client;

import java.io.File;
import java.net.URI;
import java.net.http.HttpRequest;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Set;

import dev.toolcall.Internal;
import org.jspecify.annotations.Nullable;

/**
 * How to reach one server, and what to take from it.
 *
 * @param name the start of its tools' names, and their group
 * @param endpoint where it is
 * @param allowedTools the only tools to take, or {@code null} for all
 * @param untrusted whether its results hold text that an outsider wrote
 * @param timeout how long it may take to connect, to list its tools or to answer a ping
 * @param pingInterval the time between checks that it still answers
 */
@Internal
public record McpServerSettings(String name, Endpoint endpoint, @Nullable Set<String> allowedTools, boolean untrusted,
		Duration timeout, Duration pingInterval) {

	/** Leaves out arguments, variables, headers and all of a URL that may hold a key. */
	@Override
	public String toString() {
		return "MCP server '" + this.name + "' (" + this.endpoint + ")";
	}

	/**
	 * Where a server is.
	 */
	public sealed interface Endpoint {

	}

	/**
	 * A child process, spoken to on its standard input and output.
	 *
	 * @param command the program
	 * @param args its arguments
	 * @param env its variables, beside the few that any program needs
	 * @param directory its working directory, or {@code null} for the application's
	 */
	public record Stdio(String command, List<String> args, Map<String, String> env,
			@Nullable File directory) implements Endpoint {

		@Override
		public String toString() {
			return this.command;
		}

	}

	/**
	 * A streamable HTTP endpoint.
	 *
	 * @param url the endpoint
	 * @param headers what to send with each request
	 */
	public record Http(URI url, Map<String, String> headers) implements Endpoint {

		/** Return whether a header is well formed, and not the HTTP client's own. */
		public static boolean canSend(String header, String value) {
			try {
				HttpRequest.newBuilder().header(header, value);
				return true;
			}
			catch (IllegalArgumentException ex) {
				return false;
			}
		}

		@Override
		public String toString() {
			return this.url.getHost() + ((this.url.getPort() != -1) ? ":" + this.url.getPort() : "");
		}

	}

}
