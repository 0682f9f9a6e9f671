package dev.toolcall.mcp.client;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;

import dev.toolcall.autoconfigure.McpAutoConfiguration;
import dev.toolcall.autoconfigure.ToolcallAutoConfiguration;
import dev.toolcall.test.ScriptedModel;
import org.junit.jupiter.api.condition.OS;

import org.springframework.boot.autoconfigure.AutoConfigurations;
import org.springframework.boot.test.context.runner.ApplicationContextRunner;
import org.springframework.core.io.ClassPathResource;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

/**
 * The servers that the tests drive, and the application that they are driven from.
 */
final class NodeServers {

	static final Duration PATIENCE = Duration.ofSeconds(60);

	private static final String VERSION = "2026.8.31";

	private static final String SDK_VERSION = "1.32.3";

	private static final Path HOME = Path.of("target", "mcp-servers-" + VERSION + "-" + SDK_VERSION).toAbsolutePath();

	private static final String NPM = OS.WINDOWS.isCurrentOs() ? "npm.cmd" : "npm";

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

	static void requireNode() throws InterruptedException {
		if (!"true".equals(System.getenv("CI"))) {
			assumeTrue(runs("node") && runs(NPM), "Node and npm are not installed");
		}
	}

	/** The script of a reference server, fetched if this build has not got it yet. */
	static synchronized String reference(String name) throws IOException, InterruptedException {
		requireNode();
		Path installed = HOME.resolve("installed");
		if (!Files.exists(installed)) {
			Path log = Files.createDirectories(HOME).resolve("npm.log");
			Process npm = new ProcessBuilder(NPM, "install", "--prefix", HOME.toString(), "--no-package-lock",
					"--ignore-scripts", "--no-audit", "--no-fund", "--prefer-offline",
					"@modelcontextprotocol/sdk@" + SDK_VERSION, "@modelcontextprotocol/server-everything@" + VERSION,
					"@modelcontextprotocol/server-filesystem@" + VERSION)
				.redirectErrorStream(true)
				.redirectOutput(log.toFile())
				.start();
			boolean succeeded = npm.waitFor(5, TimeUnit.MINUTES) && npm.exitValue() == 0;
			npm.destroy();
			assertThat(succeeded).as("npm install: %s", Files.readString(log)).isTrue();
			Files.createFile(installed);
		}
		return HOME.resolve("node_modules/@modelcontextprotocol/" + name + "/dist/index.js").toString();
	}

	static String script(String name) {
		try {
			return new ClassPathResource(name, NodeServers.class).getFile().getAbsolutePath();
		}
		catch (IOException ex) {
			throw new UncheckedIOException(ex);
		}
	}

	private static boolean runs(String program) throws InterruptedException {
		try {
			return new ProcessBuilder(program, "--version").start().waitFor() == 0;
		}
		catch (IOException ex) {
			return false;
		}
	}

}
