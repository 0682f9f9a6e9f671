package dev.toolcall.model.openai;

import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;

import dev.toolcall.model.Message;
import dev.toolcall.model.ModelEvent;
import dev.toolcall.model.ModelReply;
import dev.toolcall.model.ToolCall;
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
import tools.jackson.databind.node.ObjectNode;

import static org.assertj.core.api.Assertions.assertThat;

class ChatCompletionsTests extends WireTest {

	private static final Protocol CHAT = Protocol.CHAT_COMPLETIONS;

	// A piece is index, id, name and arguments; a dash leaves one out.
	@ParameterizedTest(name = "{0}")
	@CsvSource(delimiter = '|', textBlock = """
			interleaved          | 0 a f {"x": ; 1 b g {"y": ; 0 - - 1} ; 1 - - 2} | f{"x":1} g{"y":2}
			shared index         | 0 a f {"x": ; 0 - - 1} ; 0 b f {"x": ; 0 - - 2} | f{"x":1} f{"x":2}
			shared, interleaved  | 0 a f {"x": ; 0 b g {"y": ; 0 a - 1} ; 0 b - 2} | f{"x":1} g{"y":2}
			no index             | - a f {"x": ; - - - 1} ; - b g {}               | f{"x":1} g{}
			no index and no id   | - - f {"x":"}"} ; - - f {"x":"}"} ; - - g -     | f{"x":"}"} f{"x":"}"} g
			one id, two indexes  | 0 a f {"x":1} ; 1 a f {"x":2}                   | f{"x":1} f{"x":2}
			one id, one index    | 0 a f {"x":1} ; 0 a f - ; 0 - - {"x":2}         | f{"x":1} f{"x":2}
			header repeated      | 0 a f {"x": ; 0 a f { ; 0 a f }} ; 0 a f -      | f{"x":{}}
			whole call repeated  | 0 a f {"x": ; 0 - - 1} ; 0 a f {"x":1}          | f{"x":1}
			id comes late        | -1 - f - ; -1 a - {}                            | f{}
			name comes late      | 0 a - {"x": ; 0 - f 1}                          | f{"x":1}
			two objects, no name | 0 a f {"x":1} ; 0 - - {"x":2}                   | f{"x":1}{"x":2}
			placeholder          | 0 a f {} ; 0 - - {"x": ; 0 - - 1}               | f{"x":1}
			placeholder, header  | 0 a f {} ; 0 a f {"x": ; 0 a f 1} ; 0 a f {"x":1} | f{"x":1}
			placeholder, name    | 0 a f {} ; 0 - f - ; 0 - - {"x":1}              | f{"x":1}
			placeholder in two   | 0 a f { ; 0 - - } ; 0 - - {"x":1}               | f{"x":1}
			placeholder null     | 0 a f null ; 0 - - {"x":1}                      | f{"x":1}
			placeholder glued    | 0 a f {}{"x":"}{"}                              | f{"x":"}{"}
			placeholder last     | 0 a f {"x":1} ; 0 - - {} ; 1 b g {"y":1} ; 1 b g {} | f{"x":1} g{"y":1}
			no arguments, no id  | 0 - f {} ; 0 - f {"x":1}                        | f{} f{"x":1}
			snapshots            | 0 a f {"x" ; 0 - - {"x":1 ; 0 - - {"x":12}      | f{"x":12}
			like a snapshot      | 0 a f {"x": ; 0 - - {"x":1} ; 0 - - }           | f{"x":{"x":1}}
			arguments repeated   | 0 a f {"x":1} ; 0 - - {"x" ; 0 - - :1}          | f{"x":1}
			repeated without id  | 0 a f {"x":1,"y":2} ; 0 - f {"y":2,"x":1}       | f{"x":1,"y":2}
			repeated elsewhere   | 0 a f {"x":1} ; 1 a f {"x":1}                   | f{"x":1}
			""")
	void piecesBecomeTheCallsThatWereMeant(String shape, String pieces, String expected) {
		StringBuilder body = new StringBuilder();
		for (String piece : pieces.split(" ; ")) {
			List<String> parts = Stream.of(piece.split(" ")).map((part) -> part.equals("-") ? null : part).toList();
			ObjectNode call = Json.object().put("id", parts.get(1));
			call.put("index", (parts.get(0) != null) ? Integer.valueOf(parts.get(0)) : null);
			call.putObject("function").put("name", parts.get(2)).put("arguments", parts.get(3));
			body.append(Provider.sse("{\"choices\":[{\"delta\":{\"tool_calls\":[" + call + "]}}]}"));
		}
		this.provider.answer(Provider.status(200, body + ending(CHAT)));
		List<ModelEvent> events = events(model(CHAT), request(true, QUESTION));
		List<ToolCall> calls = ((ModelEvent.Finished) events.get(events.size() - 1)).reply().message().toolCalls();
		assertThat(calls).extracting((call) -> call.name() + call.arguments()).containsExactly(expected.split(" "));
		assertThat(calls).extracting(ToolCall::id).doesNotHaveDuplicates().doesNotContain("");
		assertThat(events).filteredOn(ModelEvent.ToolCallStarted.class::isInstance)
			.containsExactlyElementsOf(
					calls.stream().map((call) -> new ModelEvent.ToolCallStarted(call.id(), call.name())).toList());
		for (ToolCall call : calls) {
			assertThat(events.stream()
				.map((event) -> (event instanceof ModelEvent.ToolArgumentsDelta delta
						&& delta.callId().equals(call.id())) ? delta.text() : "")
				.collect(Collectors.joining())).as("the events of the arguments").isEqualTo(call.arguments());
		}
	}

	@Test
	void argumentsSentAsAnObjectKeepTheirExactText() {
		this.provider.answer(Provider
			.json("""
					{"choices":[{"message":{"content":"é","tool_calls":[{"function":{"name":"add","arguments":{"a": 1.10,"a":2}}}]}}]}"""));
		assertThat(ask(model(CHAT), QUESTION).message().toolCalls().get(0).arguments())
			.isEqualTo("{\"a\": 1.10,\"a\":2}");
	}

	@Test
	void reasoningGoesBackUnderItsOwnNameAndOnlyToItsServer() {
		this.provider.answer(Provider.events("{\"choices\":[{\"delta\":{\"reasoning_content\":\"Let me \"}}]}",
				"""
						{"choices":[{"delta":{"reasoning_content":"see","tool_calls":[{"id":"a","function":{"name":"add"}}]}}]}""",
				"{\"choices\":[{\"delta\":{\"tool_calls\":[{\"extra_content\":{\"google\":{\"thought_signature\":\"SIG\"}}}]}}]}",
				"[DONE]"));
		HttpChatModel model = model(CHAT);
		Message[] history = followUp(reply(model, request(true, QUESTION)).message(), QUESTION);
		ask(model, history);
		assertThat(this.provider.last().json().at("/messages/1")).isEqualTo(
				json("""
						{"role":"assistant","content":null,"reasoning_content":"Let me see","tool_calls":[{"id":"a","type":"function",
						"function":{"name":"add","arguments":"{}"},"extra_content":{"google":{"thought_signature":"SIG"}}}]}"""));
		ask(model(CHAT, (builder) -> posingAs("https://other.test/v1", builder)), history);
		assertThat(this.provider.last().body()).doesNotContain("Let me", "SIG");
		for (Protocol other : List.of(Protocol.RESPONSES, Protocol.ANTHROPIC)) {
			this.provider.answer(answer(other, "Hi"));
			ask(model(other), history);
			assertThat(this.provider.last().body()).doesNotContain("Let me", "SIG");
		}
	}

	@Test
	void anthropicsSignatureThroughAGatewayIsJoinedAndHoldsOnlyAfterItsPrefix() {
		String detail = """
				{"choices":[{"delta":{"content":"x","reasoning_details":[{"type":"reasoning.text","format":"anthropic-claude-v1","index":0,%s}]}}]}""";
		this.provider.answer(Provider.events(detail.formatted("\"text\":\"a\""), detail.formatted("\"text\":\"b\""),
				detail.formatted("\"signature\":\"SIG\""), "[DONE]"));
		HttpChatModel model = model(CHAT);
		Message reply = ask(model, QUESTION).message();
		ask(model, QUESTION, reply, QUESTION);
		assertThat(this.provider.last().json().at("/messages/1/reasoning_details")).isEqualTo(json("""
				[{"type":"reasoning.text","format":"anthropic-claude-v1","index":0,"text":"ab","signature":"SIG"}]"""));
		ask(model, Message.system("New"), QUESTION, reply, QUESTION);
		assertThat(this.provider.last().body()).doesNotContain("SIG");
	}

	@Test
	void brokenArgumentsAreSentAsAnObject() {
		this.provider.answer(answer(CHAT, "Hi"));
		List<ToolCall> calls = Stream.of("{\"a\":", "null", "[1]", "{\"a\":\"x\ny\"}", "{ \"a\": 1.0 }")
			.map((arguments) -> new ToolCall("same", "add", arguments))
			.toList();
		ask(model(CHAT), followUp(Message.assistant("", calls, null), QUESTION));
		JsonNode sent = this.provider.last().json().path("messages");
		assertThat(sent.findValuesAsString("arguments")).containsExactly("{}", "{}", "{}", "{\"a\":\"x\\ny\"}",
				"{ \"a\": 1.0 }");
		assertThat(sent.findValuesAsString("id")).doesNotHaveDuplicates()
			.isEqualTo(sent.findValuesAsString("tool_call_id"));
	}

	@Test
	void mistralGetsOnlyWhatItTakes() {
		this.provider.answer(answer(CHAT, "Hi"));
		reply(model(CHAT, (builder) -> posingAs("https://api.mistral.ai", builder)),
				request(true, QUESTION, Message.assistant("", List.of(new ToolCall("toolu_1", "add", "{}")), null),
						Message.toolResult("toolu_1", "3", false), QUESTION));
		JsonNode sent = this.provider.last().json();
		assertThat(sent.has("stream_options")).isFalse();
		assertThat(sent.findValuesAsString("role")).containsExactly("user", "assistant", "tool", "assistant", "user");
		assertThat(sent.findValue("tool_call_id").asString()).matches("[a-zA-Z0-9]{9}");
	}

	@ParameterizedTest
	@CsvSource({ "https://api.deepseek.com, reasoning_content",
			"https://generativelanguage.googleapis.com/v1beta/openai, thought_signature" })
	void anotherModelsCallGetsTheReasoningFieldThatTheHostDemands(String url, String field) {
		this.provider.answer(answer(CHAT, "Hi"));
		ask(model(CHAT, (builder) -> posingAs(url, builder)),
				followUp(Message.assistant("", List.of(new ToolCall("a", "add", "{}")), null), QUESTION));
		assertThat(this.provider.last().json().findValues(field)).hasSize(1);
	}

	@ParameterizedTest
	@CsvSource({ "CHAT_COMPLETIONS, https://api.openai.com/v1, multi_tool_use_parallel",
			"RESPONSES, https://api.openai.com/v1, multi_tool_use_parallel",
			"CHAT_COMPLETIONS, https://other.test/v1, multi_tool_use.parallel" })
	void aMadeUpNameGoesBackInAFormThatTheHostTakes(Protocol protocol, String url, String sent) {
		this.provider.answer(answer(protocol, "Hi"));
		ask(model(protocol, (builder) -> posingAs(url, builder).apiKey("test-key")), followUp(
				Message.assistant("", List.of(new ToolCall("a", "multi_tool_use.parallel", "{}")), null), QUESTION));
		assertThat(this.provider.last().json().findValuesAsString("name")).containsExactlyInAnyOrder("add", sent);
	}

	@Test
	void aFinishReasonMayCarryADetail() {
		String reply = """
				{"choices":[{"message":{"content":"Half"},"finish_reason":"%s"}]}""";
		HttpChatModel model = model(CHAT, (builder) -> builder.maxRetries(0));
		this.provider.answer(Provider.json(reply.formatted("content_filter: RECITATION")));
		assertThat(ask(model, QUESTION).finish()).isEqualTo(ModelReply.Finish.REFUSED);
		this.provider.answer(Provider.json(reply.formatted("function_call_filter: MALFORMED_FUNCTION_CALL")));
		assertThat(failure(model, false)).hasMessageContaining("MALFORMED_FUNCTION_CALL");
	}

	@Test
	void anUnwrappedErrorWhoseMessageIsAnObjectEndsAStream() {
		this.provider.answer(Provider.events("""
				{"choices":[{"delta":{"content":"Half"}}]}""", """
				{"object":"error","message":{"detail":"worker died"},"type":"internal"}""", "[DONE]"));
		assertThat(failure(model(CHAT), true)).hasMessageContaining("worker died");
	}

	@Test
	void usageIsTheLastReportedAndCutOffsAreTruncated() {
		this.provider.answer(Provider.events(
				"""
						{"choices":[{"delta":{"content":"a"},"finish_reason":"length"}],"usage":{"prompt_tokens":9,"completion_tokens":1}}""",
				"""
						{"choices":[],"usage":{"prompt_tokens":9,"completion_tokens":5,"prompt_tokens_details":{"cached_tokens":4},
						"completion_tokens_details":{"reasoning_tokens":3}}}"""));
		ModelReply reply = reply(model(CHAT), request(true, QUESTION));
		assertThat(reply.usage()).isEqualTo(new Usage(9, 5, 4, 3));
		assertThat(reply.finish()).isEqualTo(ModelReply.Finish.TRUNCATED);
		assertThat(this.provider.last().json().at("/stream_options/include_usage").asBoolean()).isTrue();
	}

}
