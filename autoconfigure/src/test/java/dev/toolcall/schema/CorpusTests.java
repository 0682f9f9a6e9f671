package dev.toolcall.schema;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

import dev.toolcall.tool.ToolError;
import dev.toolcall.tool.ToolFunction;
import dev.toolcall.tool.ToolRegistry;
import dev.toolcall.tool.ToolResult;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledIf;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.json.JsonMapper;
import tools.jackson.databind.node.ObjectNode;

import static org.assertj.core.api.Assertions.assertThat;

/**
 * Real tools and calls, from the Berkeley Function Calling Leaderboard.
 */
@EnabledIf(value = "isPresent", disabledReason = "There is no shared/bfcl folder beside the repository")
class CorpusTests {

	private static final Path CORPUS = Path.of("../../shared/bfcl");

	private static final ToolRegistry registry = ToolRegistry.create();

	private static final Map<String, JsonNode> schemas = new HashMap<>();

	static boolean isPresent() {
		return Files.isDirectory(CORPUS);
	}

	@BeforeAll
	static void register() throws IOException {
		for (JsonNode tool : rows("tools.jsonl")) {
			schemas.put(tool.get("name").asString(), tool.get("parameters"));
			registry.register(ToolFunction.builder(tool.get("name").asString())
				.description(tool.get("description").asString())
				.schema(tool.get("parameters").toString())
				.handler((arguments, context) -> arguments)
				.build());
		}
	}

	@Test
	void everyToolRegistersWithItsSchemaUnchanged() {
		assertThat(registry.definitions()).hasSize(1090)
			.allSatisfy((tool) -> assertThat(tool.parameters()).isEqualTo(schemas.get(tool.name())));
	}

	@Test
	void everyCallIsAccepted() throws IOException {
		assertThat(rows("calls.jsonl")).hasSize(407)
			.allSatisfy((call) -> assertThat(invoke(call, call.get("arguments")).error()).isNull());
	}

	@Test
	void everyCallIsRefusedWithoutARequiredArgument() throws IOException {
		int refused = 0;
		for (JsonNode call : rows("calls.jsonl")) {
			for (JsonNode name : schemas.get(call.get("tool").asString()).path("required")) {
				ToolError error = invoke(call, ((ObjectNode) call.get("arguments")).deepCopy().without(name.asString()))
					.error();
				assertThat(error.type()).isEqualTo(ToolError.Type.VALIDATION_ERROR);
				assertThat(error.message()).contains(name.asString() + ": is required");
				refused++;
			}
		}
		assertThat(refused).isPositive();
	}

	private static ToolResult invoke(JsonNode call, JsonNode arguments) {
		return registry.invoke(call.get("tool").asString(), arguments.toString());
	}

	private static List<JsonNode> rows(String file) throws IOException {
		return Files.readAllLines(CORPUS.resolve(file)).stream().map(JsonMapper.shared()::readTree).toList();
	}

}
