package dev.toolcall.model.http;

import java.io.IOException;
import java.nio.file.Files;
import java.time.Duration;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Stream;

import dev.toolcall.chat.ChatEvent;
import dev.toolcall.chat.ChatException;
import dev.toolcall.chat.ChatException.Reason;
import dev.toolcall.chat.ChatOrchestrator;
import dev.toolcall.chat.ChatRequest;
import dev.toolcall.chat.ChatResult;
import dev.toolcall.model.ChatModel;
import dev.toolcall.model.Citation;
import dev.toolcall.model.Message;
import dev.toolcall.model.ToolChoice;
import dev.toolcall.model.wire.Json;
import dev.toolcall.test.ScriptedModel;
import dev.toolcall.tool.ToolFunction;
import dev.toolcall.tool.ToolRegistry;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestFactory;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.json.JsonMapper;

import org.springframework.boot.test.system.CapturedOutput;
import org.springframework.boot.test.system.OutputCaptureExtension;

import static dev.toolcall.support.Failures.failsWith;
import static org.assertj.core.api.Assertions.assertThat;

/**
 * What a run takes for an answer, and what it does about the rest.
 */
@ExtendWith(OutputCaptureExtension.class)
class JudgingTests extends WireTest {

	private static final Protocol CHAT = Protocol.CHAT_COMPLETIONS;

	private static final String REJECTION = """
			{"error":{"code":"tool_use_failed","message":"%s","failed_generation":%s}}""";

	private final AtomicInteger payments = new AtomicInteger();

	@ParameterizedTest
	@EnumSource
	void emptyReplyIsAskedOnceMoreAndThenFails(Protocol protocol) {
		ChatRequest request = go(model(protocol));
		this.provider.answer(answer(protocol, " "), answer(protocol, "Yes"), answer(protocol, ""));
		assertThat(request.call().messages()).extracting(Message::text).containsExactly("Go", "Yes");
		failsWith(Reason.INVALID_OUTPUT, request::call);
		assertThat(this.provider.requests()).hasSize(4);
	}

	@ParameterizedTest
	@ValueSource(strings = { "Paying now.", "" })
	void silenceAfterToolsEndsWithTheTextBesideTheCalls(String beside, CapturedOutput log) {
		this.provider.answer(calling(beside), calling(""), words(""));
		assertThat(streamed(go(model(CHAT))).text()).isEqualTo(beside);
		assertThat(this.provider.requests()).hasSize(4);
		assertThat(this.payments).hasValue(2);
		assertThat(log).contains("held no answer");
	}

	@ParameterizedTest
	@ValueSource(strings = { "<tool_call>\n{\"name\": \"pay\", \"arguments\": {}}\n</tool_call>",
			"<think>So</think><tool_call><function=pay></function></tool_call>", "<function=pay>{}</function>",
			"[TOOL_CALLS]pay[ARGS]{}", "<|python_tag|>{\"name\":\"pay\",\"parameters\":{}}",
			"<｜tool▁calls▁begin｜>function<｜tool▁sep｜>pay\n{}<｜tool▁calls▁end｜>",
			"<function_calls><invoke name=\"pay\"></invoke></function_calls>",
			"```json\n{\"name\":\"pay\",\"arguments\":{}}\n```", "[pay(amount=4)]", "```tool_code\npay()\n```",
			"{\"name\":\"pay\",\"parameters\":{}}; {\"name\":\"pay\",\"parameters\":{}}",
			"{\"tool_calls\":[{\"function\":{\"name\":\"pay\",\"arguments\":\"{}\"}}]}" })
	void callWrittenAsTextNeverRuns(String text) {
		this.provider.answer(words(text));
		assertThat(failsWith(Reason.INVALID_OUTPUT, go(model(CHAT))::call)).hasMessageContainingAll("'pay'",
				"tool parser");
		assertThat(this.provider.requests()).hasSize(2);
		assertThat(this.provider.last().body()).contains("written as text");
		assertThat(this.payments).hasValue(0);
	}

	@ParameterizedTest
	@ValueSource(strings = { "Write <tool_call>{\"name\":\"pay\"}</tool_call>", "<tool_call>{\"name\":\"other\"}",
			"{\"name\":\"pay\",\"price\":3}", "pay(in full)", "<tooltip>pay</tooltip>",
			"{\"name\":\"pay\",\"description\":\"Pays.\",\"parameters\":{}}" })
	void textThatIsNoCallIsTheAnswer(String text) {
		this.provider.answer(words(text));
		assertThat(go(model(CHAT)).call().text()).isEqualTo(text);
		assertThat(this.provider.requests()).hasSize(1);
	}

	@ParameterizedTest
	@CsvSource(delimiter = '|', textBlock = """
			{"type":"custom_tool_call","call_id":"c","name":"sql","input":"x"}           | custom_tool_call
			{"type":"tool_search_call","call_id":"c","execution":"client"}               | tool_search_call
			{"type":"message","phase":"commentary","content":[{"text":"Let me see."}]}   | no answer
			""")
	void responsesItemThatIsNoAnswerFailsTheRun(String item, String words) {
		this.provider.answer(Provider.json("{\"status\":\"completed\",\"output\":[" + item + "]}"));
		assertThat(failsWith(Reason.INVALID_OUTPUT, go(model(Protocol.RESPONSES))::call)).hasMessageContaining(words);
		assertThat(this.provider.requests()).hasSize(2);
	}

	@Test
	void responsesAnswerStandsApartFromItsCommentaryAndTheServersOwnCalls() {
		this.provider.answer(Provider.json("""
				{"status":"completed","output":[{"type":"reasoning","summary":[{"text":"One"},{"text":"Two"}]},
				{"type":"message","phase":"commentary","content":[{"text":"Pay 40?"}]},
				{"type":"shell_call","call_id":"c"},{"type":"shell_call_output","call_id":"c"},
				{"type":"message","phase":"final_answer","content":[{"text":"Pay 40?",
				"annotations":[{"type":"file_citation","filename":"bill.pdf"}]}]}]}"""));
		ChatResult result = go(model(Protocol.RESPONSES)).call();
		assertThat(result.text()).isEqualTo("Pay 40?");
		assertThat(result.reasoning()).isEqualTo("One\n\nTwo\n\nPay 40?");
		assertThat(result.citations()).containsExactly(new Citation(null, "bill.pdf", null));
	}

	@Test
	void modelThatIsToldCanStillCallAndTheSlipIsNotStored() {
		this.provider.answer(words("[pay()]"), calling(""), words("Paid"));
		ChatResult result = go(model(CHAT)).conversation("c").call();
		assertThat(result.messages()).extracting(Message::text).containsExactly("Go", "", "1", "Paid");
		assertThat(this.provider.last().body()).doesNotContain("written as text");
	}

	@Test
	void wordsWhereACallWasForcedAreTheAnswerTheSecondTime(CapturedOutput log) {
		this.provider.answer(words("No"), words("Still no"));
		ChatResult result = go(model(CHAT)).toolChoice(ToolChoice.required()).call();
		assertThat(result.messages()).extracting(Message::text).containsExactly("Go", "Still no");
		assertThat(this.provider.requests()).extracting((sent) -> sent.json().path("tool_choice").asString())
			.containsExactly("required", "required");
		assertThat(log).contains("ignore the tool choice");
	}

	@Test
	void streamedWordsThatTheProviderRejectsAreJudgedAsWords() {
		this.provider.answer(Provider.status(200, textDelta(CHAT, "Nothing ") + textDelta(CHAT, "to pay")
				+ Provider.sse(REJECTION.formatted("The model did not call a tool", "\"\""))));
		assertThat(streamed(go(model(CHAT)).toolChoice(ToolChoice.required())).text()).isEqualTo("Nothing to pay");
		assertThat(this.provider.requests()).hasSize(2);
	}

	@Test
	void secondChanceKeepsToTheTurnLimit() {
		this.provider.answer(words("No"));
		ChatRequest request = builder(model(CHAT)).maxTurns(1).build().request().user("Go");
		assertThat(request.toolChoice(ToolChoice.named("pay")).call().text()).isEqualTo("No");
		assertThat(this.provider.requests()).hasSize(1);
	}

	@Test
	void extractionBindsAReplyThatIsJustTheJsonAndChecksIt() {
		ChatOrchestrator orchestrator = builder(model(CHAT)).build();
		this.provider.answer(words("{\"age\":\"old\"}"), words("```json\n{\"age\":20}\n```"), words("7"),
				Provider.status(400, REJECTION.formatted("The model did not call a tool", Json.string("{\"age\":3}"))));
		assertThat(orchestrator.extract("I am 20", Person.class)).isEqualTo(new Person(20));
		assertThat(orchestrator.extract("Seven", Integer.class)).isEqualTo(7);
		assertThat(orchestrator.extract("I am 3", Person.class)).isEqualTo(new Person(3));
		assertThat(this.provider.requests()).hasSize(4);
	}

	@Test
	void applicationsToolNeverRunsFromJsonInTheText() {
		this.provider.answer(words("{}"));
		failsWith(Reason.INVALID_OUTPUT, () -> go(model(CHAT)).callTool("pay"));
		assertThat(this.payments).hasValue(0);
	}

	@Test
	void callThatTheProviderRejectsGoesBackToTheModel() {
		Provider.Answer rejection = Provider.status(400,
				REJECTION.formatted("No amount", Json.string("{\"name\":\"pay\",\"arguments\":{}}")));
		this.provider.answer(rejection, calling(""), words("Paid"), rejection);
		ChatRequest request = go(model(CHAT));
		assertThat(request.call().text()).isEqualTo("Paid");
		assertThat(this.provider.requests().get(1).body()).contains("No amount");
		assertThat(failsWith(Reason.INVALID_OUTPUT, request::call)).hasMessageContaining("No amount");
		assertThat(this.provider.requests()).hasSize(6);
		assertThat(this.payments).hasValue(1);
	}

	@Test
	void filteredPromptIsRefusedAndTheFiltersWordsAreNotTheModels() {
		this.provider.answer(Provider.status(403, "{\"error\":{\"message\":\"Your input was flagged\"}}"));
		ChatResult result = go(model(CHAT)).call();
		assertThat(result.status()).isEqualTo(ChatResult.Status.REFUSED);
		assertThat(result.messages()).noneMatch((message) -> message.text().contains("flagged"));
	}

	@Test
	void pausedReplyGoesBackAndItsRestIsJoinedToIt() {
		this.provider.answer(Provider.json("""
				{"stop_reason":"pause_turn","content":[{"type":"server_tool_use","id":"srvtoolu_1","name":"web_search",
				"input":{"query":"q"}}]}"""), Provider.json("""
				{"stop_reason":"pause_turn","content":[{"type":"text","text":"It is ",
				"citations":[{"url":"https://a.test","title":"A","cited_text":"late"}]}]}"""),
				answer(Protocol.ANTHROPIC, "late."));
		ChatResult result = go(model(Protocol.ANTHROPIC)).conversation("c").call();
		assertThat(result.status()).isEqualTo(ChatResult.Status.COMPLETED);
		assertThat(result.text()).isEqualTo("It is late.");
		assertThat(result.citations()).containsExactly(new Citation("https://a.test", "A", "late"));
		JsonNode sent = this.provider.last().json().path("messages");
		assertThat(sent.findValuesAsString("role")).containsExactly("user", "assistant");
		assertThat(sent.get(1).findValuesAsString("type")).containsExactly("server_tool_use", "text");
	}

	@Test
	void resultHasTheReasoningOfEveryTurnButNotInItsJson() {
		this.provider.answer(calling("<think>First</think>"), Provider.json("""
				{"citations":["https://a.test"],"search_results":[{"url":"https://a.test","title":"A"}],
				"choices":[{"message":{"content":"Paid[1]","reasoning":"Second"}}]}"""));
		ChatResult result = go(model(CHAT)).call();
		assertThat(result.reasoning()).isEqualTo("First\n\nSecond");
		assertThat(result.citations()).containsExactly(new Citation("https://a.test", "A", null));
		assertThat(JsonMapper.shared().writeValueAsString(result)).contains("https://a.test").doesNotContain("Second");
	}

	@ParameterizedTest
	@ValueSource(strings = { "", "[pay()]", "Words" })
	void scriptIsTakenAtItsWordHoweverItIsWrapped(String text) {
		ScriptedModel script = ScriptedModel.create().answer(text);
		assertThat(go((request) -> script.exchange(request)).toolChoice(ToolChoice.required()).call().text())
			.isEqualTo(text);
		script.verify();
	}

	@TestFactory
	Stream<DynamicTest> eachRecordingThatWasMisreadGivesItsValues() throws IOException {
		this.checkSchema = false;
		return Files.list(Shared.folder("misread"))
			.map((file) -> DynamicTest.dynamicTest(file.getFileName().toString(), () -> check(Shared.read(file))));
	}

	private void check(JsonNode recording) {
		JsonNode expect = recording.path("expect");
		Protocol protocol = Shared.protocol(recording);
		this.provider.answer(Provider.status(recording.path("status").asInt(), recording.path("body").asString()),
				answer(protocol, "Done"));
		ChatRequest request = go(model(protocol));
		if (expect.path("error").asBoolean()) {
			ChatException failure = failsWith(Reason.valueOf(expect.path("reason").asString("PROVIDER")),
					request::call);
			assertThat(failure).hasMessageContaining(expect.path("message_has").asString(""));
			return;
		}
		ChatResult result = streamed(request);
		String text = expect.path("final_text").asString(expect.path("transcript").asString(Shared.answer(recording)));
		assertThat(result.text()).isEqualTo((text.isEmpty() || expect.has("continues")) ? text + "Done" : text);
		assertThat(result.reasoning()).contains(expect.path("reasoning").asString(""));
		assertThat(result.citations()).extracting((source) -> (source.url() != null) ? source.url() : source.text())
			.containsExactlyElementsOf(expect.path("citations")
				.valueStream()
				.map((source) -> (source.isString() ? source : source.path("cited_text")).asString())
				.toList());
		JsonNode usage = expect.path("usage");
		if (usage.has("all_input")) {
			assertThat(result.usage().inputTokens()).isEqualTo(usage.get("all_input").asLong());
			assertThat(result.usage().outputTokens()).isEqualTo(usage.get("all_output").asLong());
		}
		else if (usage.has("reasoning")) {
			assertThat(result.usage().outputTokens()).isEqualTo(usage.get("output").asLong());
		}
		Stream.of("cached", "reasoning", "total").filter(usage::has).forEach((name) -> assertThat(switch (name) {
			case "cached" -> result.usage().cachedTokens();
			case "reasoning" -> result.usage().reasoningTokens();
			default -> result.usage().totalTokens();
		}).as(name).isEqualTo(usage.get(name).asLong()));
		if (expect.has("echo")) {
			request.messages(result.messages()).call();
			assertThat(this.provider.last().json().at("/messages/1/content/0")).isEqualTo(expect.at("/echo/0"));
		}
	}

	private ChatOrchestrator.Builder builder(ChatModel model) {
		ToolRegistry registry = ToolRegistry.create();
		registry.register(ToolFunction.builder("pay")
			.description("Pays.")
			.schema("{\"type\":\"object\"}")
			.handler((arguments, context) -> this.payments.incrementAndGet())
			.build());
		return ChatOrchestrator.builder(model, registry);
	}

	private ChatRequest go(ChatModel model) {
		return builder(model).build().request().user("Go");
	}

	private static ChatResult streamed(ChatRequest request) {
		return ((ChatEvent.Completed) request.stream().blockLast(Duration.ofSeconds(30))).result();
	}

	private static Provider.Answer words(String text) {
		return Provider.json("{\"choices\":[{\"message\":{\"content\":" + Json.string(text) + "}}]}");
	}

	private static Provider.Answer calling(String beside) {
		return Provider.json("""
				{"choices":[{"message":{"content":"%s","tool_calls":[{"id":"a","function":{"name":"pay"}}]}}]}"""
			.formatted(beside));
	}

	record Person(int age) {
	}

}
