package dev.toolcall.mcp.client;

import java.io.File;
import java.net.URI;
import java.net.http.HttpRequest;
import java.util.List;
import java.util.Map;

import dev.toolcall.Internal;
import org.jspecify.annotations.Nullable;

/**
 * Where a server is.
 */
@Internal
public sealed interface ServerAddress {

	/**
	 * A child process, spoken to on its standard input and output.
	 *
	 * @param command the program
	 * @param args its arguments
	 * @param env its variables, beside the few that any program needs
	 * @param directory its working directory, or {@code null} for the application's
	 */
	record Stdio(String command, List<String> args, Map<String, String> env,
			@Nullable File directory) implements ServerAddress {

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
	record Http(URI url, Map<String, String> headers) implements ServerAddress {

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
