package dev.toolcall.model.dialect;

import java.io.IOException;
import java.nio.file.Files;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;

import dev.toolcall.model.ModelRequest;
import dev.toolcall.model.StrictMode;
import dev.toolcall.model.ToolChoice;
import dev.toolcall.model.ToolDefinition;
import dev.toolcall.model.http.Protocol;
import dev.toolcall.model.http.Shared;
import dev.toolcall.model.http.WireTest;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import tools.jackson.databind.JsonNode;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

class StrictModeTests extends WireTest {

	private static final String OPENAI = "https://api.openai.com/v1";

	private static final String ANTHROPIC = "https://api.anthropic.com/v1";

	private static final Set<String> OPENAI_KEYWORDS = Set.of("type", "title", "description", "enum", "const", "anyOf",
			"$defs", "$ref", "items", "minItems", "maxItems", "pattern", "format", "minimum", "maximum",
			"exclusiveMinimum", "exclusiveMaximum", "multipleOf", "properties", "required", "additionalProperties");

	private static final ToolDefinition TREE = having(
			"""
					{"$ref":"#/$defs/Node","description":"The top."}},"$defs":{"Node":{"type":"object","properties":{"next":{"$ref":"#/$defs/Node"}}}""");

	private static ToolDefinition having(String property) {
		return tool("t", "{\"type\":\"object\",\"properties\":{\"p\":" + property + "}}");
	}

	private JsonNode sent(String url, StrictMode mode, List<ToolDefinition> tools) {
		Protocol protocol = url.equals(ANTHROPIC) ? Protocol.ANTHROPIC : Protocol.RESPONSES;
		this.provider.answer(answer(protocol, "Hi"));
		reply(model(protocol, (builder) -> posingAs(url, builder).apiKey("k").strict(mode)),
				new ModelRequest(List.of(QUESTION), tools, ToolChoice.auto(), null, Map.of(), false));
		return this.provider.last().json().path("tools");
	}

	@ParameterizedTest
	@CsvSource({ OPENAI + ", AUTO, true", OPENAI + ", FALSE, false", ANTHROPIC + ", AUTO, true",
			"https://r.openai.azure.com, AUTO, true", "https://other.test, AUTO, false",
			"https://other.test, TRUE, true" })
	void modeAndHostDecide(String url, StrictMode mode, boolean strict) {
		assertThat(sent(url, mode, List.of(ADD)).at("/0/strict").asBoolean(false)).isEqualTo(strict);
	}

	@ParameterizedTest
	@CsvSource(delimiter = '|',
			textBlock = """
					{"type":"string","minLength":2,"default":"ab","description":"Code."} | {"type":["string","null"],"description":"Code. (minLength: 2, default: \\"ab\\")"}
					{"type":"integer","minimum":1}                  | {"type":["integer","null"],"minimum":1}
					{"enum":["a",1]}                                | {"enum":["a",1,null],"type":["string","number","null"]}
					{"const":"a"}                                   | {"anyOf":[{"const":"a","type":"string"},{"type":"null"}]}
					{"oneOf":[{"type":"string"},{"type":"number"}]} | {"anyOf":[{"type":"string"},{"type":"number"},{"type":"null"}]}
					{"type":"string","format":"uri","pattern":"(?=a)"} | {"type":["string","null"],"description":"(format: \\"uri\\", pattern: \\"(?=a)\\")"}
					""")
	void optionalValueBecomesNullableAndForbiddenConstraintsMove(String property, String expected) {
		JsonNode schema = sent(OPENAI, StrictMode.AUTO, List.of(having(property))).at("/0/parameters");
		assertThat(schema.at("/properties/p")).isEqualTo(json(expected));
		assertOpenAiRules(schema);
	}

	@ParameterizedTest
	@ValueSource(
			strings = { "{\"type\":\"object\",\"additionalProperties\":{\"type\":\"string\"}}", "{\"type\":\"object\"}",
					"{}", "true", "{\"type\":\"array\",\"items\":{}}", "{\"allOf\":[{\"type\":\"string\"}]}" })
	void whatCannotBeExpressedStaysAsItIsOrIsNamed(String property) {
		List<ToolDefinition> tools = List.of(having(property));
		JsonNode tool = sent(OPENAI, StrictMode.AUTO, tools).get(0);
		assertThat(tool.get("strict").asBoolean()).isFalse();
		assertThat(tool.get("parameters")).isEqualTo(tools.get(0).parameters());
		assertThatThrownBy(() -> sent(OPENAI, StrictMode.TRUE, tools))
			.hasMessageContaining("Tool 't' cannot be strict: 'p'");
	}

	@ParameterizedTest
	@CsvSource(delimiter = '|', value = { OPENAI
			+ "| {\"type\":\"string\",\"enum\":[\"a\\nb\"]} | {\"type\":[\"string\",\"null\"],\"description\":\"(enum: [\\\"a\\\\nb\\\"])\"}",
			ANTHROPIC
					+ "| {\"type\":[\"string\",\"null\"],\"enum\":[\"a\",null]} | {\"anyOf\":[{\"type\":\"string\",\"enum\":[\"a\"]},{\"type\":\"null\"}]}" })
	void enumThatStrictModeRefusesTakesAnotherForm(String url, String property, String expected) {
		assertThat(sent(url, StrictMode.TRUE, List.of(having(property))).findValue("p")).isEqualTo(json(expected));
	}

	@Test
	void referencesStayWhereCopiesWouldPassStrictModesLimits() {
		ToolDefinition twice = tool("t",
				"""
						{"type":"object","properties":{"a":{"$ref":"#/$defs/E"},"b":{"$ref":"#/$defs/E"}},"$defs":{"E":{"enum":%s}}}"""
					.formatted(IntStream.range(0, 600).boxed().toList()));
		this.provider.playing("groq");
		assertOpenAiRules(sent("https://other.test", StrictMode.TRUE, List.of(twice)).at("/0/parameters"));
	}

	@Test
	void recursionIsStrictOnOpenAiAlone() {
		assertOpenAiRules(sent(OPENAI, StrictMode.TRUE, List.of(TREE)).at("/0/parameters"));
		assertThat(sent(ANTHROPIC, StrictMode.AUTO, List.of(TREE)).get(0).has("strict")).isFalse();
	}

	@Test
	void anthropicKeepsOptionalValuesAndItsLimitsForARequest() {
		JsonNode schema = sent(ANTHROPIC, StrictMode.AUTO, List.of(having("{\"type\":\"integer\",\"minimum\":1}")));
		assertThat(schema.at("/0/input_schema")).isEqualTo(
				json("""
						{"type":"object","properties":{"p":{"type":"integer","description":"(minimum: 1)"}},"required":[],"additionalProperties":false}"""));
		List<ToolDefinition> many = IntStream.range(0, 30)
			.mapToObj((i) -> tool("t" + i, ADD.parameters().toString()))
			.toList();
		assertThat(sent(ANTHROPIC, StrictMode.AUTO, many).findValues("strict")).hasSize(20);
		assertThatThrownBy(() -> sent(ANTHROPIC, StrictMode.TRUE, many)).hasMessageContaining("'t20'");
	}

	@Test
	void everyStrictSchemaOfTheRealToolsKeepsTheRules() throws IOException {
		List<ToolDefinition> tools = new ArrayList<>();
		for (String line : Files.readAllLines(Shared.folder("bfcl").resolve("tools.jsonl"))) {
			tools.add(tool("t" + tools.size(), json(line).findValue("parameters").toString()));
		}
		assertThat(sent(OPENAI, StrictMode.AUTO, tools)).filteredOn((tool) -> tool.get("strict").asBoolean())
			.hasSizeGreaterThan(tools.size() * 9 / 10)
			.allSatisfy((tool) -> assertOpenAiRules(tool.get("parameters")));
	}

	private static void assertOpenAiRules(JsonNode schema) {
		assertThat(schema.propertyNames()).isSubsetOf(OPENAI_KEYWORDS).containsAnyOf("type", "anyOf", "$ref");
		if (schema.has("$ref")) {
			assertThat(schema.size()).isOne();
		}
		if (schema.path("type").toString().contains("object")) {
			assertThat(schema.get("additionalProperties").asBoolean()).isFalse();
			assertThat(schema.get("required").valueStream().map(JsonNode::asString))
				.containsExactlyElementsOf(schema.get("properties").propertyNames());
		}
		Stream.of("properties", "$defs", "anyOf")
			.forEach((name) -> schema.path(name).forEach(StrictModeTests::assertOpenAiRules));
		schema.optional("items").ifPresent(StrictModeTests::assertOpenAiRules);
	}

}
