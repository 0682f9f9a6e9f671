package dev.toolcall.model.anthropic;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;

import dev.toolcall.model.ChatModel;
import dev.toolcall.model.Message;
import dev.toolcall.model.ModelReply;
import dev.toolcall.model.ModelRequest;
import dev.toolcall.model.ToolCall;
import dev.toolcall.model.ToolChoice;
import dev.toolcall.model.Usage;
import dev.toolcall.model.http.HttpChatModel;
import dev.toolcall.model.http.Protocol;
import dev.toolcall.model.http.Provider;
import dev.toolcall.model.http.WireTest;
import dev.toolcall.model.wire.Json;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.json.JsonMapper;

import static org.assertj.core.api.Assertions.assertThat;

class AnthropicTests extends WireTest {

	private static final Protocol ANTHROPIC = Protocol.ANTHROPIC;

	private final HttpChatModel model = model(ANTHROPIC);

	private static String blocks(String signature) {
		return """
				[{"type":"thinking","thinking":"Hm","signature":"%s"},{"type":"text","text":"Adding."},
				{"type":"tool_use","id":"toolu_1","name":"add","input":{"a":1.10}}]""".formatted(signature);
	}

	private Message[] turn(ChatModel model, String signature, Message... before) {
		this.provider.answer(Provider.json("{\"content\":" + blocks(signature) + ",\"stop_reason\":\"tool_use\"}"));
		return followUp(ask(model, before).message(), before);
	}

	private List<String> signaturesSent() {
		return this.provider.last().json().findValuesAsString("signature");
	}

	@Test
	void blocksGoBackUnchangedAndEachRequestExtendsTheLast() {
		Message[] history = turn(this.model, "S2", turn(this.model, "S1", Message.system("Be brief."), QUESTION));
		String second = this.provider.last().body();
		ask(this.model, history);
		assertThat(this.provider.last().json().at("/messages/1/content")).isEqualTo(Json.parse(blocks("S1")));
		assertThat(this.provider.last().body()).contains("1.10")
			.startsWith(second.substring(0, second.lastIndexOf("]}]")));
		assertThat(signaturesSent()).containsExactly("S1", "S2");
	}

	@Test
	void signaturesSurviveBeingStored() {
		JsonMapper mapper = JsonMapper.shared();
		Message[] stored = mapper.readValue(mapper.writeValueAsString(turn(this.model, "S1", QUESTION)),
				Message[].class);
		ask(model(ANTHROPIC), stored);
		assertThat(signaturesSent()).containsExactly("S1");
	}

	@Test
	void thinkingIsDroppedWhenAnythingBeforeItHasChanged() {
		Message[] history = turn(this.model, "S1", Message.system("Be brief."), QUESTION);
		reply(this.model, new ModelRequest(List.of(history), List.of(ADD, tool("more", "{\"type\":\"object\"}")),
				ToolChoice.auto(), null, Map.of(), false));
		assertThat(signaturesSent()).isEmpty();
		ask(this.model, history[0], Message.user("Other"), history[2], history[3]);
		assertThat(signaturesSent()).isEmpty();
		ask(this.model, history[0], history[1], Message.assistant("Adding.", List.of(), history[2].providerData()),
				QUESTION);
		assertThat(this.provider.last().body()).contains("Adding.").doesNotContain("S1", "tool_use");
		history[0] = Message.system("Be long.");
		ask(this.model, turn(this.model, "S2", history));
		assertThat(signaturesSent()).containsExactly("S2");
	}

	@Test
	void budgetIsLeftOutWhileATurnHasLostItsThinking() {
		HttpChatModel model = model(ANTHROPIC,
				(builder) -> builder.option("thinking", Map.of("type", "enabled", "budget_tokens", 20_000)));
		Message[] history = turn(model, "S1", QUESTION);
		assertThat(this.provider.last().json().path("max_tokens").asInt()).isGreaterThan(20_000);
		ask(model, Message.user("Other"), history[1], history[2]);
		assertThat(this.provider.last().json().has("thinking")).isFalse();
		ask(model, Message.user("Other"), history[1], history[2], QUESTION);
		assertThat(this.provider.last().json().has("thinking")).isTrue();
	}

	@Test
	void budgetIsLeftOutForTheRestOfATurnThatAnotherProviderBegan() {
		HttpChatModel model = model(ANTHROPIC,
				(builder) -> builder.option("thinking", Map.of("type", "enabled", "budget_tokens", 2_000)));
		Message foreign = Message.assistant("", List.of(new ToolCall("call_1", "add", "{}")), null);
		ask(model, turn(model, "S1", followUp(foreign, QUESTION)));
		ask(model, followUp(foreign, turn(model, "S2", QUESTION)));
		assertThat(this.provider.requests()).extracting((sent) -> sent.json().has("thinking"))
			.containsExactly(false, false, true, true);
	}

	@Test
	void anyHistoryBecomesTurnsThatAreAccepted() {
		this.provider.answer(answer(ANTHROPIC, "Hi"));
		Message calls = Message.assistant(" ",
				List.of(new ToolCall("functions.add:0", "add", "{\"a\":"), new ToolCall("call_0", "add", "")), null);
		List<Message> history = new ArrayList<>(
				List.of(followUp(calls, followUp(calls, Message.system("A"), QUESTION))));
		history.addAll(List.of(Message.assistant(""), Message.system("B"), Message.user("")));
		ask(this.model, history.toArray(Message[]::new));
		JsonNode sent = this.provider.last().json();
		assertThat(sent.findValuesAsString("role")).containsExactly("user", "assistant", "user", "assistant", "user");
		assertThat(sent.path("system").findValuesAsString("text")).containsExactly("A", "B");
		assertThat(sent.findValuesAsString("text")).noneMatch(String::isBlank);
		assertThat(sent.findValuesAsString("id")).doesNotHaveDuplicates()
			.isEqualTo(sent.findValuesAsString("tool_use_id"))
			.allMatch((id) -> id.matches("[\\w-]+"));
	}

	@Test
	void streamGivesTheSameMessageAndUsageCountsTheCache() {
		String start = "{\"type\":\"content_block_start\",\"index\":%d,\"content_block\":%s}";
		String delta = "{\"type\":\"content_block_delta\",\"index\":%d,\"delta\":{\"type\":\"x\",%s}}";
		this.provider.answer(Provider.events(
				"""
						{"type":"message_start","message":{"type":"message","content":[],"usage":{"input_tokens":1,"output_tokens":1,
						"cache_read_input_tokens":10,"cache_creation_input_tokens":100}}}""",
				start.formatted(0, "{\"type\":\"thinking\",\"thinking\":\"\"}"),
				delta.formatted(0, "\"thinking\":\"Hm\""), delta.formatted(0, "\"signature\":\"S1\""),
				start.formatted(1, "{\"type\":\"text\",\"text\":\"Adding.\"}"),
				start.formatted(2, "{\"type\":\"tool_use\",\"id\":\"toolu_1\",\"name\":\"add\",\"input\":{}}"),
				delta.formatted(2, "\"partial_json\":\"{\\\"a\\\":1.10}\""),
				"{\"type\":\"message_delta\",\"delta\":{\"stop_reason\":\"tool_use\"},\"usage\":{\"output_tokens\":7}}",
				"{\"type\":\"message_stop\"}"));
		ModelReply reply = reply(this.model, request(true, QUESTION));
		assertThat(reply.usage()).isEqualTo(new Usage(111, 7, 10, 0));
		assertThat(reply.message()).isEqualTo(turn(this.model, "S1", QUESTION)[1]);
	}

	@ParameterizedTest
	@CsvSource({ "refusal, REFUSED", "max_tokens, TRUNCATED", "model_context_window_exceeded, TRUNCATED",
			"stop_sequence, COMPLETE" })
	void stopReasonSaysHowTheReplyEnded(String reason, ModelReply.Finish finish) {
		this.provider.answer(Provider.json("{\"content\":[],\"stop_reason\":\"" + reason + "\"}"));
		assertThat(ask(this.model, QUESTION).finish()).isEqualTo(finish);
	}

	@Test
	void cachingIsAskedForOnlyWhenSet() {
		this.provider.answer(answer(ANTHROPIC, "Hi"));
		ask(this.model, QUESTION);
		assertThat(this.provider.last().json().has("cache_control")).isFalse();
		ask(model(ANTHROPIC, (builder) -> builder.promptCaching(true)), QUESTION);
		assertThat(this.provider.last().json().at("/cache_control/type").asString()).isEqualTo("ephemeral");
		assertThat(this.provider.last().headers()).containsEntry("anthropic-version", "2023-06-01");
	}

}
