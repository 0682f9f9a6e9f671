package dev.toolcall.bridge;

import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;

import dev.toolcall.model.Media;
import dev.toolcall.model.StrictMode;
import dev.toolcall.model.http.Shared;
import dev.toolcall.model.wire.Json;
import dev.toolcall.support.ProviderRules;
import dev.toolcall.support.Samples;
import dev.toolcall.tool.Tool;
import dev.toolcall.tool.ToolFunction;
import dev.toolcall.tool.ToolRegistry;
import dev.toolcall.tool.ToolResult;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import tools.jackson.databind.JsonNode;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

class OpenAiBridgeTests {

	private static final String CALLS = """
			[{"id":"a","type":"function","function":{"name":"twice","arguments":"{\\"n\\":2}"}},
			{"id":"a","function":{"name":"twice","arguments":"{\\"n\\":"}}]""";

	private final ToolRegistry registry = ToolRegistry.create();

	private final OpenAiBridge bridge = new OpenAiBridge(this.registry);

	private final Doubler doubler = new Doubler();

	@BeforeEach
	void register() {
		this.registry.registerAnnotated(this.doubler);
	}

	@Test
	void toolsComeInEachShape() {
		assertThat(Json.parse(this.bridge.toolsJson()).at("/0/function"))
			.isEqualTo(Json.parse(this.bridge.functionsJson()).get(0));
		assertThat(Json.parse(this.bridge.functionsJson()).get(0).propertyNames()).containsExactly("name",
				"description", "parameters");
		assertThat(Json.parse(this.bridge.responsesToolsJson()).get(0).propertyNames()).containsExactly("type", "name",
				"description", "parameters", "strict");
		assertThat(new OpenAiBridge(this.registry, StrictMode.AUTO).toolsJson()).contains("\"strict\":true");
	}

	@ParameterizedTest
	@ValueSource(strings = { "%s", "{\"tool_calls\":%s}", "{\"message\":{\"tool_calls\":%s,\"function_call\":null}}",
			"{\"choices\":[{\"message\":{\"role\":\"assistant\",\"tool_calls\":%s},\"finish_reason\":\"stop\"}]}" })
	void eachCallGetsOneResultAndAMessageThatPairsWithIt(String shape) {
		String reply = shape.formatted(CALLS);
		List<ToolResult> results = this.bridge.execute(reply);
		assertThat(results).extracting(ToolResult::value).containsExactly(4, null);
		JsonNode messages = Json.parse(this.bridge.messagesJson(reply, results));
		assertThat(messages.findValuesAsString("id")).doesNotHaveDuplicates()
			.isEqualTo(messages.findValuesAsString("tool_call_id"));
		assertThat(messages.findValuesAsString("arguments")).containsExactly("{\"n\":2}", "{}");
		assertThat(Shared.violations("/chat/completions", Json.object().put("model", "m").set("messages", messages)))
			.isEmpty();
		assertThat(this.doubler.runs).hasValue(1);
	}

	@Test
	void aFileIsLeftToTheCallerAndTheModelIsToldSo() {
		this.registry.registerAnnotated(new Object() {

			@Tool("Draw")
			Media draw() {
				return Samples.png("chart.png");
			}

		});
		String reply = "{\"function_call\":{\"name\":\"draw\",\"arguments\":\"{}\"}}";
		List<ToolResult> results = this.bridge.execute(reply);
		assertThat(results.get(0).media()).containsExactly(Samples.png("chart.png"));
		assertThat(this.bridge.messagesJson(reply, results)).contains("only text can be passed on")
			.doesNotContain("iVBOR");
	}

	@Test
	void olderFunctionCallIsAnsweredInTheOlderShape() {
		String reply = "{\"role\":\"assistant\",\"function_call\":{\"name\":\"twice\",\"arguments\":\"{\\\"n\\\":2}\"}}";
		assertThat(Json.parse(this.bridge.messagesJson(reply, this.bridge.execute(reply))).get(1))
			.isEqualTo(Json.parse("{\"role\":\"function\",\"name\":\"twice\",\"content\":\"4\"}"));
	}

	@Test
	void responsesItemsGoBackWithTheirOutputs() {
		String items = """
				{"type":"reasoning","encrypted_content":"x"},{"type":"function_call","id":"fc","call_id":"c","name":"twice","arguments":"{\\"n\\":2}"}""";
		String reply = "{\"status\":\"completed\",\"output\":[" + items + "]}";
		assertThat(this.bridge.messagesJson(reply, this.bridge.execute(reply)))
			.isEqualTo("[" + items + ",{\"type\":\"function_call_output\",\"call_id\":\"c\",\"output\":\"4\"}]");
	}

	@ParameterizedTest
	@ValueSource(strings = { "%s", "{\"content\":\"\",\"tool_calls\":%s}" })
	void customCallIsLeftAloneAndArgumentsGoBackAsTheyRan(String shape) {
		String custom = "{\"id\":\"x\",\"type\":\"custom\",\"custom\":{\"name\":\"twice\",\"input\":\"2\"}}";
		String reply = shape.formatted("[" + custom + ",{\"id\":\"a\",\"function\":{\"name\":\"twice\",\"arguments\":"
				+ Json.string(Json.string("{\"n\":2}").toString()) + "}}]");
		List<ToolResult> results = this.bridge.execute(reply);
		assertThat(results).extracting(ToolResult::value).containsExactly(4);
		JsonNode messages = Json.parse(this.bridge.messagesJson(reply, results));
		assertThat(messages.at("/0/tool_calls/0")).isEqualTo(Json.parse(custom));
		assertThat(messages.at("/0/content")).isEqualTo(Json.parse(reply).path("content"));
		assertThat(messages.findValuesAsString("arguments")).containsExactly("{\"n\":2}");
		assertThat(messages.findValuesAsString("tool_call_id")).containsExactly("a");
	}

	@ParameterizedTest
	@ValueSource(strings = { "openai", "ollama" })
	void schemasGoOutInAFormThatIsAcceptedAndTheOriginalIsEnforced(String provider) {
		this.registry.register(ToolFunction.builder("find")
			.description("Find.")
			.schema("""
					{"anyOf":[{"properties":{"a":{"$ref":"#/$defs/L"}},"required":["a"]},
					{"properties":{"b":{"type":"string","pattern":"^\\\\p{L}$"}},"required":["b"]}],"$defs":{"L":{"type":"array"}}}""")
			.handler((arguments, context) -> "found")
			.build());
		assertThat(ProviderRules.refusals(provider, "/chat/completions", Json.parse(this.bridge.fillRequest("{}"))))
			.isEmpty();
		assertThat(
				ProviderRules.refusals(provider, "/responses", Json.parse(this.bridge.fillRequest("{\"input\":[]}"))))
			.isEmpty();
		String call = "{\"function\":{\"name\":\"find\",\"arguments\":{\"b\":\"%s\"}}}";
		assertThat(this.bridge.execute("[" + call.formatted("é") + "," + call.formatted("1") + "]"))
			.extracting(ToolResult::success)
			.containsExactly(true, false);
	}

	@Test
	void cutOffReplyRunsNothing() {
		assertThat(this.bridge.execute("{\"finish_reason\":\"length\",\"message\":{\"tool_calls\":" + CALLS + "}}"))
			.extracting(ToolResult::success)
			.containsExactly(false, false);
		assertThat(this.doubler.runs).hasValue(0);
	}

	@Test
	void answerHasNoCallsAndAnythingElseIsRefused() {
		assertThat(this.bridge.execute("{\"choices\":[{\"message\":{\"content\":\"Hi\",\"tool_calls\":[]}}]}"))
			.isEmpty();
		assertThatIllegalArgumentException().isThrownBy(() -> this.bridge.execute("{"))
			.withMessageContaining("not JSON");
		assertThatIllegalArgumentException().isThrownBy(() -> this.bridge.execute("{\"error\":{\"message\":\"x\"}}"))
			.withMessageContaining("error");
		assertThatIllegalArgumentException().isThrownBy(() -> this.bridge.messagesJson(CALLS, List.of()));
	}

	@Test
	void requestGetsTheShapeThatItAsksForOrNoToolFields() {
		String filled = this.bridge.fillRequest("{\"messages\":[],\"tool_choice\":\"auto\"}");
		assertThat(filled).contains("\"tools\":" + this.bridge.toolsJson());
		assertThat(this.bridge.fillRequest("{\"function_call\":\"auto\"}"))
			.contains("\"functions\":" + this.bridge.functionsJson());
		assertThat(Json.parse(this.bridge.fillRequest("{\"input\":\"Hi\",\"tools\":[{\"type\":\"web_search\"}]}"))
			.get("tools")).containsExactly(Json.parse(this.bridge.responsesToolsJson()).get(0),
					Json.parse("{\"type\":\"web_search\"}"));
		this.registry.setEnabled("twice", false);
		assertThat(this.bridge.fillRequest(filled)).isEqualTo("{\"messages\":[]}");
	}

	static class Doubler {

		final AtomicInteger runs = new AtomicInteger();

		@Tool("Double a number.")
		int twice(int n) {
			this.runs.incrementAndGet();
			return 2 * n;
		}

	}

}
