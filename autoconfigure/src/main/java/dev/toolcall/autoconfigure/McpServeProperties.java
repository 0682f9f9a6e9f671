package dev.toolcall.autoconfigure;

import java.util.List;

import org.springframework.boot.context.properties.ConfigurationProperties;
import org.springframework.boot.context.properties.bind.DefaultValue;
import org.springframework.boot.context.properties.source.InvalidConfigurationPropertyValueException;
import org.springframework.util.unit.DataSize;

/**
 * Settings for the MCP server.
 *
 * @param tools Tools and groups to serve to MCP clients. With none there is no endpoint.
 * @param path Path of the MCP endpoint.
 * @param allowedOrigins Origins of the web pages that may call the MCP endpoint.
 * @param maxRequestSize Largest body that the MCP endpoint takes.
 */
@ConfigurationProperties(McpServeProperties.PREFIX)
record McpServeProperties(@DefaultValue List<String> tools, @DefaultValue("/mcp") String path,
		@DefaultValue List<String> allowedOrigins, @DefaultValue("4MB") DataSize maxRequestSize) {

	static final String PREFIX = "toolcall.mcp.serve";

	McpServeProperties {
		check(path.matches("/|(/[\\w.~-]+)+/?"), "path", path,
				"It must be a plain path that begins with '/', such as /mcp.");
		for (String origin : allowedOrigins) {
			check(origin.matches("[A-Za-z][A-Za-z0-9+.-]*://[^/*?#@\\s]+"), "allowed-origins", origin,
					"Each must be an origin such as https://desk.example.com, with no path and no wildcard.");
		}
		check(maxRequestSize.toBytes() > 0 && maxRequestSize.toGigabytes() < 1, "max-request-size", maxRequestSize,
				"It must be positive, and less than 1GB.");
	}

	private static void check(boolean valid, String name, Object value, String reason) {
		if (!valid) {
			throw new InvalidConfigurationPropertyValueException(PREFIX + "." + name, value, reason);
		}
	}

}
