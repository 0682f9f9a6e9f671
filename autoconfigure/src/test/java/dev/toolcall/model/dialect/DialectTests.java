package dev.toolcall.model.dialect;

import java.io.IOException;
import java.nio.file.Files;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.LongStream;

import com.networknt.schema.SchemaRegistry;
import com.networknt.schema.SpecificationVersion;
import dev.toolcall.chat.ChatOrchestrator;
import dev.toolcall.chat.ChatResult;
import dev.toolcall.model.ChatModel;
import dev.toolcall.model.Message;
import dev.toolcall.model.ModelEvent;
import dev.toolcall.model.ModelRequest;
import dev.toolcall.model.StrictMode;
import dev.toolcall.model.ToolCall;
import dev.toolcall.model.ToolChoice;
import dev.toolcall.model.ToolDefinition;
import dev.toolcall.model.http.HttpChatModel;
import dev.toolcall.model.http.Protocol;
import dev.toolcall.model.http.Provider;
import dev.toolcall.model.http.Shared;
import dev.toolcall.model.http.WireTest;
import dev.toolcall.model.wire.Json;
import dev.toolcall.support.ProviderRules;
import dev.toolcall.tool.ToolFunction;
import dev.toolcall.tool.ToolRegistry;
import dev.toolcall.tool.ToolResult;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.FieldSource;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ObjectNode;

import static org.assertj.core.api.Assertions.assertThat;

class DialectTests extends WireTest {

	private static final String ODD_NAMES = """
			{"type":"object","required":["$top"],"properties":{"$top":{"type":"number"},"_top":{"type":"string"},
			"rows":{"type":"array","items":{"type":"object","properties":{"größe":{"type":"integer"}}}},
			"tags":{"type":"object","additionalProperties":{"type":"string"}}}}""";

	private static final List<ToolDefinition> RANDOM = LongStream.range(0, 240)
		.mapToObj((seed) -> new ToolDefinition("t" + seed, "", RandomSchemas.of(seed).schema()))
		.toList();

	private HttpChatModel behindGateway(String name, StrictMode strict) {
		Protocol protocol = switch (name) {
			case "openai" -> Protocol.RESPONSES;
			case "anthropic", "bedrock" -> Protocol.ANTHROPIC;
			default -> Protocol.CHAT_COMPLETIONS;
		};
		this.provider.playing(name).answer(answer(protocol, "Hi"));
		return model(protocol, (builder) -> builder.provider(name).strict(strict));
	}

	private JsonNode offer(ChatModel model, List<ToolDefinition> tools, Message... messages) {
		reply(model, new ModelRequest(List.of(messages), tools, ToolChoice.auto(), null, Map.of(), false));
		return this.provider.last().json();
	}

	private JsonNode sent(String name, String schema) {
		JsonNode tools = offer(behindGateway(name, StrictMode.FALSE), List.of(tool("t", schema)), QUESTION)
			.get("tools");
		return tools.findValue(tools.get(0).has("input_schema") ? "input_schema" : "parameters");
	}

	// The provider refuses what breaks its rules, and so fails the request.
	private void assertAccepted(String name, List<ToolDefinition> tools, int perRequest) {
		HttpChatModel model = behindGateway(name, StrictMode.AUTO);
		for (int from = 0; from < tools.size(); from += perRequest) {
			List<ToolDefinition> some = tools.subList(from, Math.min(from + perRequest, tools.size()));
			assertThat(offer(model, some, QUESTION).get("tools")).hasSameSizeAs(some);
		}
	}

	@ParameterizedTest
	@FieldSource("dev.toolcall.support.ProviderRules#PROVIDERS")
	void randomSchemasAreAccepted(String name) {
		assertAccepted(name, RANDOM, name.equals("anthropic") ? 12 : 120);
	}

	@ParameterizedTest
	@FieldSource("dev.toolcall.support.ProviderRules#PROVIDERS")
	void realToolsAreAccepted(String name) throws IOException {
		List<ToolDefinition> tools = Files.readAllLines(Shared.folder("bfcl").resolve("tools.jsonl"))
			.stream()
			.map(WireTest::json)
			.map((tool) -> new ToolDefinition(tool.get("name").asString(), tool.get("description").asString(),
					tool.get("parameters")))
			.toList();
		assertThat(tools).hasSize(1090);
		assertAccepted(name, tools, 128);
	}

	@Test
	void rulesRefuseTheRandomSchemasAsTheyAre() {
		ObjectNode request = Json.object();
		RANDOM.forEach((tool) -> request.withArray("tools")
			.addObject()
			.putObject("function")
			.put("name", "t")
			.set("parameters", tool.parameters()));
		assertThat(ProviderRules.refusals("openrouter", "/chat/completions", request).toString())
			.contains("no plain object", "has no items", "not a regex", "not draft 2020-12", "a property's name");
		assertThat(ProviderRules.refusals("ollama", "/chat/completions", request).toString())
			.contains("reference is dropped");
	}

	@Test
	void argumentsThatFitTheOriginalFitWhatIsSentAndComeBackTheSame() {
		HttpChatModel model = behindGateway("openrouter", StrictMode.AUTO);
		SchemaRegistry validators = SchemaRegistry.withDefaultDialect(SpecificationVersion.DRAFT_2020_12);
		List<ToolCall> calls = IntStream.range(0, RANDOM.size())
			.mapToObj((i) -> new ToolCall("c" + i, "t" + i, RandomSchemas.of(i).value().toString()))
			.toList();
		JsonNode sent = offer(model, RANDOM, followUp(Message.assistant("", calls, null), QUESTION));
		for (int i = 0; i < calls.size(); i++) {
			JsonNode schema = sent.at("/tools/" + i + "/function/parameters");
			JsonNode arguments = json(sent.at("/messages/1/tool_calls/" + i + "/function/arguments").asString());
			assertThat(validators.getSchema(schema).validate(arguments)).as("%d: %s in %s", i, arguments, schema)
				.isEmpty();
		}
		this.provider.answer(Provider.json("{\"choices\":[{\"message\":" + sent.at("/messages/1") + "}]}"));
		ModelRequest again = new ModelRequest(List.of(QUESTION), RANDOM, ToolChoice.auto(), null, Map.of(), false);
		assertThat(reply(model, again).message().toolCalls()).isEqualTo(calls);
	}

	@ParameterizedTest
	@CsvSource(delimiter = '|',
			textBlock = """
					{"type":"array"}                                                  | {"type":"array","items":{}}
					{"type":"array","items":[{"type":"string"}],"additionalItems":false} | {"type":"array","prefixItems":[{"type":"string"}],"items":{},"maxItems":1}
					{"minimum":0,"exclusiveMinimum":true,"maximum":9,"exclusiveMaximum":false} | {"exclusiveMinimum":0,"maximum":9}
					{"dependencies":{"a":["b"],"b":{"required":["c"]}}}               | {"dependentRequired":{"a":["b"]},"dependentSchemas":{"b":{"required":["c"]}}}
					{"pattern":"\\\\p{L}"}                                            | {"description":"(pattern: \\"\\\\\\\\p{L}\\")"}
					{"pattern":"^(?!x)\\\\+?\\\\d+$","default":{"type":"array"}}      | {"pattern":"^(?!x)\\\\+?\\\\d+$","default":{"type":"array"}}
					{"$ref":"#/properties/q","description":"Mine."}                   | {"type":"string","description":"Mine. Its own."}
					{"$id":"urn:p","not":{"$ref":"#/properties/q"},"properties":{"q":{"const":1}}} | {"not":{"const":1},"properties":{"q":{"const":1}}}
					{"$id":"urn:p","not":{"$ref":"#/$defs/A"},"$defs":{"A":{"$ref":"#short"},"B":{"$anchor":"short","const":1}}} | {"not":{"const":1}}
					{"id":"p","not":{"$ref":"#/properties/q"}}                        | {"not":{"type":"string","description":"Its own."}}
					{"$ref":"#short"}                                                 | {"type":"string","description":"Its own."}
					""")
	void onlyWhatIsRefusedIsSpeltAnew(String property, String expected) {
		assertThat(sent("ollama",
				"""
						{"type":"object","properties":{"p":%s,"q":{"$anchor":"short","type":"string","description":"Its own."}}}"""
					.formatted(property))
			.at("/properties/p")).isEqualTo(json(expected));
	}

	@Test
	void unionAtTheRootBecomesOneObjectThatSaysWhatGoesTogether() {
		assertThat(sent("openai",
				"""
						{"type":"object","properties":{"note":{"type":"string"}},"oneOf":[
						{"properties":{"by":{"const":"id"},"id":{"type":"integer"},"note":{"maxLength":1}},"required":["by","id"]},
						{"properties":{"by":{"const":"name"},"name":{"type":"string"}},"required":["by"]}]}"""))
			.isEqualTo(
					json("""
							{"type":"object","required":["by"],"properties":{"note":{"type":"string"},
							"by":{"anyOf":[{"const":"id"},{"const":"name"}]},"id":{"type":"integer"},"name":{"type":"string"}},
							"description":"The arguments must fit exactly one of: (by = \\"id\\", id, optional note) or (by = \\"name\\", optional name)."}"""));
	}

	@Test
	void definitionsAreInlinedOnlyWhereTheyWouldBeLostAndWithinABound() {
		ObjectNode schema = (ObjectNode) json("{\"type\":\"object\",\"properties\":{\"p\":{\"$ref\":\"#/$defs/D0\"}}}");
		for (int i = 0; i < 60; i++) {
			schema.withObjectProperty("$defs")
				.set("D" + i, json("""
						{"type":"object","properties":{"l":{"$ref":"#/$defs/D%1$d"},"r":{"$ref":"#/$defs/D%1$d"}}}"""
					.formatted(i + 1)));
		}
		schema.withObject("/$defs/D60").put("type", "string");
		assertThat(sent("openai", schema.toString())).isEqualTo(schema);
		JsonNode inlined = sent("ollama", schema.toString());
		assertThat(inlined.at("/properties/p/properties/r/properties/r/type").asString()).isEqualTo("object");
		assertThat(inlined.toString()).hasSizeLessThan(80_000);
	}

	@Test
	void aliasesAreMappedBackInAStreamAndSentAgainInTheHistory() {
		String written = "{\"_top_2\": 1.10,\"_top\":\"\\\"_top_2\\\":\",\"rows\":[{\"gro_e\":1},{\"gro_e\":2}],\"tags\":{\"gro_e\":\"x\"}}";
		String meant = "{\"$top\": 1.10,\"_top\":\"\\\"_top_2\\\":\",\"rows\":[{\"größe\":1},{\"größe\":2}],\"tags\":{\"gro_e\":\"x\"}}";
		StringBuilder stream = new StringBuilder(Provider
			.sse("""
					{"type":"content_block_start","index":0,"content_block":{"type":"tool_use","id":"a","name":"t","input":{}}}"""));
		written.chars()
			.forEach((next) -> stream.append(Provider.sse("""
					{"type":"content_block_delta","index":0,"delta":{"type":"input_json_delta","partial_json":%s}}"""
				.formatted(Json.string(Character.toString(next))))));
		this.provider.answer(Provider.status(200, stream + ending(Protocol.ANTHROPIC)),
				answer(Protocol.ANTHROPIC, "Done"));
		List<JsonNode> ran = new ArrayList<>();
		ToolRegistry registry = ToolRegistry.create();
		registry.register(ToolFunction.builder("t")
			.description("T.")
			.schema(ODD_NAMES)
			.handler((arguments, context) -> ran.add(Json.tree(arguments)))
			.build());
		HttpChatModel model = model(Protocol.ANTHROPIC);
		ModelRequest request = new ModelRequest(List.of(QUESTION), registry.definitions(), ToolChoice.auto(), null,
				Map.of(), true);
		assertThat(events(model, request).stream()
			.map((event) -> (event instanceof ModelEvent.ToolArgumentsDelta delta) ? delta.text() : "")
			.collect(Collectors.joining())).isEqualTo(meant);
		this.provider.answer(Provider.status(200, stream + ending(Protocol.ANTHROPIC)),
				answer(Protocol.ANTHROPIC, "Done"));
		ChatResult result = ChatOrchestrator.builder(model, registry).build().request().user("Go").call();
		assertThat(result.toolResults()).extracting(ToolResult::arguments).containsExactly(meant);
		assertThat(ran).singleElement().matches((arguments) -> arguments.has("$top"));
		assertThat(this.provider.last().body()).contains(written, "\"required\":[\"_top_2\"]");
	}

	@ParameterizedTest
	@CsvSource(delimiter = '|', textBlock = """
			"{\\"_top_2\\":1}"                 | "{\\"$top\\":1}"
			{"rows":"[{\\"gro_e\\":1}]"}       | {"rows":"[{\\"größe\\":1}]"}
			{"$top":1,"\\u0067ro_e":2}         | {"$top":1,"\\u0067ro_e":2}
			{"_top_2":1,"rows":[{"gro          | {"$top":1,"rows":[{"gro
			}]"_top_2",:                       | }]"_top_2",:
			""")
	void slipsInRenamedArgumentsAreLeftForTheChecks(String written, String meant) {
		HttpChatModel model = behindGateway("openrouter", StrictMode.AUTO);
		this.provider.answer(Provider.json("""
				{"choices":[{"message":{"tool_calls":[{"id":"a","function":{"name":"t","arguments":%s}}]}}]}"""
			.formatted(Json.string(written))));
		ModelRequest request = new ModelRequest(List.of(QUESTION), List.of(tool("t", ODD_NAMES)), ToolChoice.auto(),
				null, Map.of(), false);
		assertThat(reply(model, request).message().toolCalls()).extracting(ToolCall::arguments).containsExactly(meant);
	}

}
