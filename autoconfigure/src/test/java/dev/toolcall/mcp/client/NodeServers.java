package dev.toolcall.mcp.client;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;

import dev.toolcall.autoconfigure.McpAutoConfiguration;
import dev.toolcall.autoconfigure.ToolcallAutoConfiguration;
import dev.toolcall.mcp.Npm;
import dev.toolcall.test.ScriptedModel;

import org.springframework.boot.autoconfigure.AutoConfigurations;
import org.springframework.boot.test.context.runner.ApplicationContextRunner;
import org.springframework.core.io.ClassPathResource;

/**
 * The servers that the tests drive, and the application that they are driven from.
 */
final class NodeServers {

	static final Duration PATIENCE = Duration.ofSeconds(60);

	private static final String VERSION = "2026.8.31";

	private static final String SDK_VERSION = "1.32.3";

	private NodeServers() {
	}

	static ApplicationContextRunner application(ScriptedModel model) {
		return new ApplicationContextRunner()
			.withConfiguration(AutoConfigurations.of(ToolcallAutoConfiguration.class, McpAutoConfiguration.class))
			.withBean(ScriptedModel.class, () -> model)
			.withPropertyValues("toolcall.mcp.initial-wait=60s");
	}

	/** The properties of a server that Node runs. */
	static String[] stdio(String name, String... args) {
		List<String> properties = new ArrayList<>();
		for (int i = 0; i < args.length; i++) {
			properties.add("toolcall.mcp.servers." + name + ".args[" + i + "]=" + args[i]);
		}
		properties.add("toolcall.mcp.servers." + name + ".command=node");
		return properties.toArray(String[]::new);
	}

	/** The script of a reference server, fetched if this build has not got it yet. */
	static String reference(String name) throws IOException, InterruptedException {
		return Npm
			.install("@modelcontextprotocol/sdk@" + SDK_VERSION, "@modelcontextprotocol/server-everything@" + VERSION,
					"@modelcontextprotocol/server-filesystem@" + VERSION)
			.resolve("node_modules/@modelcontextprotocol/" + name + "/dist/index.js")
			.toString();
	}

	static String script(String name) {
		try {
			return new ClassPathResource(name, NodeServers.class).getFile().getAbsolutePath();
		}
		catch (IOException ex) {
			throw new UncheckedIOException(ex);
		}
	}

}
