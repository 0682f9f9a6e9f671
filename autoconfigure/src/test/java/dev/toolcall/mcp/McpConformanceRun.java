package dev.toolcall.mcp;

import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;

import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import dev.toolcall.autoconfigure.McpAutoConfiguration;
import dev.toolcall.autoconfigure.ToolcallAutoConfiguration;
import dev.toolcall.mcp.server.Shop;
import dev.toolcall.model.Media;
import dev.toolcall.model.ToolDefinition;
import dev.toolcall.test.ScriptedModel;
import dev.toolcall.tool.Tool;
import dev.toolcall.tool.ToolException;
import dev.toolcall.tool.ToolGroup;
import dev.toolcall.tool.ToolRegistry;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.json.JsonMapper;
import tools.jackson.databind.node.ObjectNode;

import org.springframework.boot.autoconfigure.AutoConfigurations;
import org.springframework.boot.autoconfigure.EnableAutoConfiguration;
import org.springframework.boot.builder.SpringApplicationBuilder;
import org.springframework.boot.test.context.runner.ApplicationContextRunner;
import org.springframework.context.ConfigurableApplicationContext;

import static org.assertj.core.api.Assertions.assertThat;

/**
 * Runs the protocol's conformance suite against the server and the client. Its name keeps
 * it out of {@code mvn verify}; {@code .ci/run} asks for it.
 */
class McpConformanceRun {

	private static final String SERVER = "tools-list tools-call-simple-text tools-call-error tools-call-image tools-call-audio "
			+ "tools-call-embedded-resource tools-call-mixed-content dns-rebinding-protection server-sse-multiple-streams ";

	private static final String INPUT = " input-required-result-";

	/** These need a tool that asks for sampling, or a server that keeps sessions. */
	private static final Set<String> LEFT_OUT = Set.of("sep-2575-server-rejects-undeclared-capability",
			"sep-2575-missing-capability-http-400", "server-sse-multiple-streams-session");

	@TempDir
	private Path results;

	@ParameterizedTest
	@CsvSource({ "2025-11-25, server-initialize ping",
			"2026-07-28, server-stateless caching http-header-validation" + INPUT + "request-state" + INPUT
					+ "missing-input-response" + INPUT + "result-type" + INPUT + "unsupported-methods" + INPUT
					+ "tampered-state" + INPUT + "validate-input" })
	void server(String revision, String scenarios) throws Exception {
		try (ConfigurableApplicationContext context = new SpringApplicationBuilder(Fixtures.class)
			.properties("server.address=127.0.0.1", "server.port=0", "toolcall.mcp.serve.tools=suite",
					"toolcall.base-url=http://127.0.0.1:9", "toolcall.model=unused")
			.run()) {
			String url = "http://127.0.0.1:" + context.getEnvironment().getProperty("local.server.port") + "/mcp";
			check(SERVER + scenarios, "server", "--url", url, "--requirements", revision);
		}
	}

	@ParameterizedTest
	@CsvSource({ "2025-11-25, tools_call initialize sse-retry",
			"2026-07-28, tools_call request-metadata http-standard-headers http-custom-headers "
					+ "http-invalid-tool-headers json-schema-ref-no-deref sep-2322-client-request-state" })
	void client(String revision, String scenarios) throws Exception {
		// The suite starts a command for each scenario, and this one hands it to this
		// JVM.
		HttpServer relay = HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0);
		relay.createContext("/", (exchange) -> relay(exchange, scenarios));
		relay.start();
		try {
			check(scenarios, "client", "--requirements", revision, "--command",
					"curl -sf --noproxy 127.0.0.1 http://127.0.0.1:" + relay.getAddress().getPort()
							+ "/$MCP_CONFORMANCE_SCENARIO --data-raw \"$MCP_CONFORMANCE_CONTEXT \" --data-raw");
		}
		finally {
			relay.stop(0);
		}
	}

	private static void relay(HttpExchange exchange, String scenarios) throws IOException {
		try (exchange) {
			String body = new String(exchange.getRequestBody().readAllBytes(), StandardCharsets.UTF_8);
			int split = body.lastIndexOf('&');
			if (List.of(scenarios.split(" ")).contains(exchange.getRequestURI().getPath().substring(1))) {
				callTools(body.substring(split + 1), JsonMapper.shared().readTree(body.substring(0, split)));
			}
			exchange.sendResponseHeaders(200, -1);
		}
	}

	private static void callTools(String url, JsonNode scenario) {
		new ApplicationContextRunner()
			.withConfiguration(AutoConfigurations.of(ToolcallAutoConfiguration.class, McpAutoConfiguration.class))
			.withBean(ScriptedModel.class, ScriptedModel::create)
			.withPropertyValues("toolcall.mcp.servers.s.url=" + url)
			.run((context) -> {
				ToolRegistry registry = context.getBean(ToolRegistry.class);
				registry.ready().block();
				scenario.path("toolCalls")
					.forEach((call) -> registry.invoke("s_" + call.path("name").asString(),
							call.path("arguments").toString()));
				if (!scenario.has("toolCalls")) {
					registry.definitions().forEach((tool) -> registry.invoke(tool.name(), anyArguments(tool)));
				}
			});
	}

	private static String anyArguments(ToolDefinition tool) {
		ObjectNode arguments = JsonMapper.shared().createObjectNode();
		tool.parameters().path("properties").forEachEntry((name, schema) -> {
			switch (schema.path("type").asString("")) {
				case "string" -> arguments.put(name, "text");
				case "object" -> arguments.putObject(name);
				case "array" -> arguments.putArray(name);
				case "null" -> arguments.putNull(name);
				default -> arguments.put(name, 2);
			}
		});
		return arguments.toString();
	}

	private void check(String scenarios, String... arguments) throws Exception {
		// The suite needs a newer Node than Debian has.
		String node = "node-linux-" + (System.getProperty("os.arch").equals("aarch64") ? "arm64" : "x64");
		Path modules = Npm.install("@modelcontextprotocol/conformance@0.2.0-alpha.12", node + "@22.24.0")
			.resolve("node_modules");
		List<String> command = new ArrayList<>(List.of(modules.resolve(node + "/bin/node").toString(),
				modules.resolve("@modelcontextprotocol/conformance/dist/index.js").toString()));
		command.addAll(List.of(arguments));
		command.addAll(List.of("--output-dir", this.results.toString()));
		Npm.run(this.results, command);
		List<String> faults = new ArrayList<>();
		for (String scenario : scenarios.split(" ")) {
			checksOf(scenario).valueStream()
				.filter((check) -> Set.of("FAILURE", "WARNING").contains(check.path("status").asString()))
				.filter((check) -> !LEFT_OUT.contains(check.path("id").asString()))
				.forEach((check) -> faults.add(scenario + ": " + check.path("id") + " " + check.path("errorMessage")));
		}
		assertThat(faults).isEmpty();
	}

	private JsonNode checksOf(String scenario) throws IOException {
		try (Stream<Path> folders = Files.list(this.results)) {
			List<Path> found = folders.filter(
					(folder) -> folder.getFileName().toString().matches("(server-)?" + scenario + "-\\d{4}-\\d\\d-.*"))
				.toList();
			assertThat(found).as("the results of %s", scenario).hasSize(1);
			JsonNode checks = JsonMapper.shared().readTree(found.get(0).resolve("checks.json"));
			assertThat(checks).as(scenario).anyMatch((check) -> !check.path("status").asString().equals("SKIPPED"));
			return checks;
		}
	}

	/** The tools that the suite asks for. */
	@EnableAutoConfiguration
	@ToolGroup(name = "suite")
	static class Fixtures {

		@Tool(name = "test_simple_text", description = "Gives text")
		String text() {
			return "Some text";
		}

		@Tool(name = "test_image_content", description = "Gives an image")
		Media image() {
			return Shop.png(1);
		}

		@Tool(name = "test_audio_content", description = "Gives a sound")
		Media audio() {
			return Media.of(new byte[44], "audio/wav");
		}

		@Tool(name = "test_embedded_resource", description = "Gives a text file")
		Media file() {
			return Media.of("A note".getBytes(StandardCharsets.UTF_8), "text/plain");
		}

		@Tool(name = "test_multiple_content_types", description = "Gives several files")
		List<Media> files() {
			return List.of(image(), file());
		}

		@Tool(name = "test_error_handling", description = "Fails")
		String fail() {
			throw new ToolException("It failed.");
		}

		@Tool(name = "test_logging_tool", description = "Sends no log")
		void quiet() {
		}

		@Tool(name = "test_streaming_elicitation", description = "Asks", approval = true)
		void streaming() {
		}

		@Tool(name = "test_input_required_result_elicitation", description = "Asks", approval = true)
		void asking() {
		}

		@Tool(name = "test_input_required_result_request_state", description = "Asks", approval = true)
		String state() {
			return "state-ok";
		}

		@Tool(name = "test_input_required_result_tampered_state", description = "Asks", approval = true)
		void tampered() {
		}

	}

}
