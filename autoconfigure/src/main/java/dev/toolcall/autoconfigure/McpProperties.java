package dev.toolcall.autoconfigure;

import java.io.File;
import java.net.URI;
import java.net.URISyntaxException;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Set;

import dev.toolcall.mcp.client.McpServerSettings;
import dev.toolcall.mcp.client.ServerAddress;
import org.jspecify.annotations.Nullable;

import org.springframework.boot.context.properties.ConfigurationProperties;
import org.springframework.boot.context.properties.bind.DefaultValue;
import org.springframework.boot.context.properties.source.InvalidConfigurationPropertyValueException;
import org.springframework.util.StringUtils;

/**
 * Settings for the MCP client.
 *
 * @param servers Servers by name. A server's name begins its tools' names, and is their
 * group.
 * @param initialWait Longest time that the first run waits for the servers' tools.
 * @param connectTimeout Longest time that a server may take to connect, or to list its
 * tools.
 * @param pingInterval Time between checks that a server still answers.
 */
@ConfigurationProperties(McpProperties.PREFIX)
record McpProperties(@DefaultValue Map<String, Server> servers, @DefaultValue("15s") Duration initialWait,
		@DefaultValue("30s") Duration connectTimeout, @DefaultValue("30s") Duration pingInterval) {

	static final String PREFIX = "toolcall.mcp";

	/** Stands in an error for a value that may hold a key. */
	private static final String HIDDEN = "******";

	McpProperties {
		PropertyChecks.atLeast(PREFIX + ".initial-wait", initialWait.toMillis(), 0);
		PropertyChecks.positive(PREFIX + ".connect-timeout", connectTimeout);
		PropertyChecks.positive(PREFIX + ".ping-interval", pingInterval);
	}

	List<McpServerSettings> toSettings() {
		return this.servers.entrySet()
			.stream()
			.filter((entry) -> entry.getValue().enabled())
			.map((entry) -> new McpServerSettings(entry.getKey(),
					entry.getValue().toAddress("servers." + entry.getKey()), entry.getValue().allowedTools(),
					entry.getValue().untrusted(), this.connectTimeout, this.pingInterval))
			.toList();
	}

	private static void check(boolean valid, String name, @Nullable Object value, String reason) {
		if (!valid) {
			throw invalid(name, value, reason);
		}
	}

	private static RuntimeException invalid(String name, @Nullable Object value, String reason) {
		return new InvalidConfigurationPropertyValueException(PREFIX + "." + name, value, reason);
	}

	/**
	 * One server, with either a command or a URL.
	 *
	 * @param enabled Whether to connect to this server.
	 * @param command Program to start, for a server on stdio. No shell is used.
	 * @param args Arguments of the command.
	 * @param env Environment variables of the command, which inherits only basic ones
	 * such as PATH.
	 * @param directory Working directory of the command. By default the application's.
	 * @param url Endpoint of a server on streamable HTTP, with its path.
	 * @param headers Headers to send with each request to the URL.
	 * @param allowedTools Only tools to take, by the server's own names. By default all.
	 * @param untrusted Whether all its tools' results hold text that an outsider wrote.
	 */
	public record Server(@DefaultValue("true") boolean enabled, @Nullable String command,
			@DefaultValue List<String> args, @DefaultValue Map<String, String> env, @Nullable File directory,
			@Nullable String url, @DefaultValue Map<String, String> headers, @Nullable Set<String> allowedTools,
			@DefaultValue("false") boolean untrusted) {

		@Override
		public String toString() {
			return "Server[" + HIDDEN + "]";
		}

		private ServerAddress toAddress(String name) {
			if (StringUtils.hasText(this.command)) {
				check(!StringUtils.hasText(this.url), name + ".url", HIDDEN, "Set 'command' or 'url', not both.");
				check(this.headers.isEmpty(), name + ".headers", HIDDEN,
						"Headers need a 'url'. A command takes 'env'.");
				return new ServerAddress.Stdio(this.command, List.copyOf(this.args), Map.copyOf(this.env),
						this.directory);
			}
			if (!StringUtils.hasText(this.url)) {
				throw invalid(name + ".command", null, "Set 'command' for a local server, or 'url' for a remote one.");
			}
			check(this.args.isEmpty() && this.env.isEmpty() && this.directory == null, name + ".url", HIDDEN,
					"'args', 'env' and 'directory' need a 'command'. A URL takes 'headers'.");
			this.headers.forEach((header, value) -> check(ServerAddress.Http.canSend(header, value),
					name + ".headers." + header, HIDDEN,
					"This header cannot be sent. Look for a line break in it, or a reserved name such as Host."));
			return new ServerAddress.Http(parse(name + ".url", this.url), Map.copyOf(this.headers));
		}

		private static URI parse(String name, String url) {
			String reason = "Use an http or https URL, such as https://example.com/mcp, with credentials in 'headers'.";
			try {
				URI uri = new URI(url.strip());
				boolean http = "http".equalsIgnoreCase(uri.getScheme()) || "https".equalsIgnoreCase(uri.getScheme());
				check(http && uri.getHost() != null && uri.getUserInfo() == null, name, HIDDEN, reason);
				return uri;
			}
			catch (URISyntaxException ex) {
				throw invalid(name, HIDDEN, ex.getReason() + ". " + reason);
			}
		}

	}

}
