package dev.toolcall.model.http;

import java.util.List;
import java.util.function.Function;
import java.util.stream.Collectors;

import dev.toolcall.model.Citation;
import dev.toolcall.model.Message;
import dev.toolcall.model.ModelEvent;
import dev.toolcall.model.ModelException;
import dev.toolcall.model.ModelReply;
import dev.toolcall.model.ToolCall;
import dev.toolcall.model.Usage;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

import static org.assertj.core.api.Assertions.assertThat;

/**
 * What is text, reasoning, a source, a refusal or an error in a reply.
 */
class ReadingTests extends WireTest {

	private static final Protocol CHAT = Protocol.CHAT_COMPLETIONS;

	private static final String MESSAGE = """
			{"type":"message","id":"%s","role":"assistant","status":"completed","phase":"%s",
			"content":[{"type":"output_text","text":"%s","annotations":[],"logprobs":[]}]}""";

	@ParameterizedTest
	@EnumSource
	void leadingThinkTagsAreReasoningWhereverAPieceEnds(Protocol protocol) {
		HttpChatModel model = model(protocol);
		String whole = " <think>a</t<b</think> It is <think>";
		for (int size = 1; size <= whole.length(); size += 1 + size / 9) {
			List<ModelEvent> events = stream(model, protocol, whole.split("(?<=\\G.{" + size + "})"));
			assertThat(text(events)).isEqualTo("It is <think>").isEqualTo(last(events).message().text());
			assertThat(joined(events, ModelEvent.ReasoningDelta.class, ModelEvent.ReasoningDelta::text))
				.isEqualTo("a</t<b");
		}
	}

	@ParameterizedTest
	@ValueSource(strings = { " <thin", "<thing>", "  ", "[1, 2]", "So <think>a</think>" })
	void textThatOnlyBeginsLikeATagIsKeptWhole(String whole) {
		List<ModelEvent> events = stream(model(CHAT), CHAT, whole.split(""));
		assertThat(text(events)).isEqualTo(whole).isEqualTo(last(events).message().text());
	}

	@ParameterizedTest
	@CsvSource({ "commentary, Pay 40?", "'', Checking.Pay 40?" })
	void commentaryIsNoPartOfTheAnswerAndStillGoesBack(String firstSeenAs, String streamed) {
		String item = "{\"type\":\"response.output_item.%s\",\"output_index\":%d,\"item\":%s}";
		this.provider.answer(Provider.events(item.formatted("added", 0, MESSAGE.formatted("msg_1", firstSeenAs, "")),
				"{\"type\":\"response.output_text.delta\",\"output_index\":0,\"delta\":\"Checking.\"}",
				item.formatted("done", 0, MESSAGE.formatted("msg_1", "commentary", "Checking.")),
				item.formatted("done", 1, MESSAGE.formatted("msg_2", "final_answer", "Pay 40?")),
				"{\"type\":\"response.completed\",\"response\":{\"output\":[]}}"));
		HttpChatModel model = model(Protocol.RESPONSES);
		List<ModelEvent> events = events(model, request(true, QUESTION));
		assertThat(text(events)).isEqualTo(streamed);
		assertThat(last(events).message().text()).isEqualTo("Pay 40?");
		ask(model, QUESTION, last(events).message(), QUESTION);
		assertThat(this.provider.last().json().findValuesAsString("phase")).containsExactly("commentary",
				"final_answer");
	}

	@Test
	void eventsOfArgumentsLeaveOutAPlaceholder() {
		String piece = """
				{"type":"content_block_delta","index":0,"delta":{"type":"input_json_delta","partial_json":"%s"}}""";
		this.provider.answer(Provider.status(200, Provider.sse("""
				{"type":"content_block_start","index":0,"content_block":{"type":"tool_use","id":"a","name":"add"}}""",
				piece.formatted("{}"), piece.formatted("{\\\"a\\\":"), piece.formatted("1}"))
				+ ending(Protocol.ANTHROPIC)));
		List<ModelEvent> events = events(model(Protocol.ANTHROPIC), request(true, QUESTION));
		assertThat(joined(events, ModelEvent.ToolArgumentsDelta.class, ModelEvent.ToolArgumentsDelta::text))
			.isEqualTo("{\"a\":1}")
			.isEqualTo(last(events).message().toolCalls().get(0).arguments());
	}

	@Test
	void whatADecliningModelLeftBeforeAFallbackBlockIsWithdrawn() {
		this.checkSchema = false;
		this.provider.answer(Provider
			.json("""
					{"model":"first","stop_reason":"tool_use","content":[{"type":"thinking","thinking":"Hm","signature":"S"},
					{"type":"text","text":"Sure"},{"type":"tool_use","id":"old","name":"add","input":{"a":1}},
					{"type":"server_tool_use","id":"srv","name":"web_search","input":{}},
					{"type":"fallback","to":{"model":"second"}},
					{"type":"tool_use","id":"new","name":"add","input":{"a":2}}]}"""));
		HttpChatModel model = model(Protocol.ANTHROPIC);
		ModelReply reply = ask(model, QUESTION);
		assertThat(reply.message().toolCalls()).containsExactly(new ToolCall("new", "add", "{\"a\":2}"));
		assertThat(reply.model()).isEqualTo("second");
		ask(model, followUp(reply.message(), QUESTION));
		assertThat(this.provider.last().json().at("/messages/1/content").findValuesAsString("type"))
			.containsExactly("text", "fallback", "tool_use");
	}

	@Test
	void streamedSummaryAndCitationAreKeptAndEveryPassIsCounted() {
		this.checkSchema = false;
		String start = "{\"type\":\"content_block_start\",\"index\":%d,\"content_block\":{\"type\":\"%s\"}}";
		String delta = "{\"type\":\"content_block_delta\",\"index\":%d,\"delta\":{%s}}";
		this.provider.answer(Provider.events(start.formatted(0, "compaction"),
				delta.formatted(0, "\"type\":\"compaction_delta\",\"content\":\"So far\""), start.formatted(1, "text"),
				delta.formatted(1, "\"citation\":{\"document_title\":\"Terms\",\"cited_text\":\"30 days\"}"),
				delta.formatted(1, "\"text\":\"A month\""),
				"""
						{"type":"message_delta","delta":{"stop_reason":"end_turn"},"usage":{"input_tokens":5,
						"output_tokens":1,"iterations":[{"input_tokens":90,"cache_read_input_tokens":10,"output_tokens":7},
						{"input_tokens":5,"output_tokens":1}]}}"""));
		HttpChatModel model = model(Protocol.ANTHROPIC);
		ModelReply reply = ask(model, QUESTION);
		assertThat(reply.usage()).isEqualTo(new Usage(105, 8, 10, 0));
		assertThat(reply.message().notes().citations()).containsExactly(new Citation(null, "Terms", "30 days"));
		ask(model, QUESTION, reply.message(), QUESTION);
		assertThat(this.provider.last().json().at("/messages/1/content/0"))
			.isEqualTo(json("{\"type\":\"compaction\",\"content\":\"So far\"}"));
	}

	@ParameterizedTest
	@CsvSource(delimiter = '|', textBlock = """
			15 | "num_cached_tokens":4,"reasoning_tokens":3          | 10 | 5 | 4 | 3
			15 | "reasoning_tokens":6                                | 10 | 5 | 0 | 5
			18 | "completion_tokens_details":{"reasoning_tokens":3}  | 10 | 8 | 0 | 3
			45 | "completion_tokens_details":{"reasoning_tokens":30} | 10 | 5 | 0 | 30
			18 | "cached_tokens":0                                   | 10 | 8 | 0 | 3
			45 | "cached_tokens":0                                   | 10 | 5 | 0 | 30
			55 | "cache_read_input_tokens":40                        | 50 | 5 | 40 | 0
			""")
	void usageAddsUpToTheProvidersTotal(long total, String fields, long input, long output, long cached,
			long reasoning) {
		this.provider.answer(Provider.json("""
				{"choices":[{"message":{"content":"a"}}],"usage":{"prompt_tokens":10,"completion_tokens":5,
				"total_tokens":%d,%s}}""".formatted(total, fields)));
		Usage usage = ask(model(CHAT), QUESTION).usage();
		assertThat(usage).isEqualTo(new Usage(input, output, cached, reasoning));
		assertThat(usage.totalTokens()).isEqualTo(total);
		assertThat(usage.plus(new Usage(0, 100, 0, 1)).totalTokens()).isEqualTo(total + 100);
		assertThat(usage.plus(new Usage(0, 1, 0, 100)).totalTokens()).isEqualTo(total + 101);
	}

	@ParameterizedTest
	@CsvSource(delimiter = '|', textBlock = """
			403 | true  | {"code":403,"message":"No.","metadata":{"reasons":["violence"],"flagged_input":"x"}}
			403 | true  | {"message":"No. This model requires moderation."}
			400 | true  | {"code":"content_filter","message":"No."}
			400 | true  | {"code":"invalid_prompt","message":"No. Your prompt was flagged."}
			200 | true  | {"code":"data_inspection_failed","message":"No."}
			400 | false | {"type":"invalid_request_error","message":"No. Output blocked by content filtering policy"}
			""")
	void whatAFilterStopsIsRefused(int status, boolean ofPrompt, String error) {
		this.provider.answer(Provider.status(status, "{\"error\":" + error + "}"));
		ModelReply reply = ask(model(CHAT), QUESTION);
		assertThat(reply.finish()).isEqualTo(ModelReply.Finish.REFUSED);
		assertThat(reply.refusal()).contains("content filter", "No.").doesNotContain("api-key");
		assertThat(reply.message().notes().promptFiltered()).isEqualTo(ofPrompt);
	}

	@ParameterizedTest
	@CsvSource(delimiter = '|', textBlock = """
			403 | AUTHENTICATION   | account | {"error":{"message":"This account was flagged."}}
			400 | CONTEXT_TOO_LONG | tokens  | {"error":"Cannot keep 900 tokens when context the overflows."}
			400 | CONTEXT_TOO_LONG | Less    | {"error":{"message":"Less, please.","type":"too_many_prompt_tokens"}}
			400 | PROVIDER         | No size | {"error":"Bad Request","details":{"error":{"message":"No size"}}}
			200 | PROVIDER         | No slot | error: {"message":"No slot"}
			""")
	void errorsKeepTheirKindAndWords(int status, ModelException.Reason reason, String words, String body) {
		this.provider.answer(Provider.status(status, body));
		ModelException failure = failure(model(CHAT), true);
		assertThat(failure.reason()).isEqualTo(reason);
		assertThat(failure).hasMessageContaining(words);
	}

	@Test
	void transcriptIsTheTextOfASpokenReply() {
		this.provider.answer(Provider.json("""
				{"choices":[{"message":{"content":null,"audio":{"data":"AA","transcript":"Three"}}}]}"""));
		assertThat(ask(model(CHAT), QUESTION).message()).isEqualTo(Message.assistant("Three"));
	}

	private List<ModelEvent> stream(HttpChatModel model, Protocol protocol, String... pieces) {
		StringBuilder body = new StringBuilder();
		for (String piece : pieces) {
			body.append(textDelta(protocol, piece));
		}
		this.provider.answer(Provider.status(200, body + ending(protocol)));
		return events(model, request(true, QUESTION));
	}

	private static ModelReply last(List<ModelEvent> events) {
		return ((ModelEvent.Finished) events.get(events.size() - 1)).reply();
	}

	private static String text(List<ModelEvent> events) {
		return joined(events, ModelEvent.TextDelta.class, ModelEvent.TextDelta::text);
	}

	private static <E> String joined(List<ModelEvent> events, Class<E> type, Function<E, String> text) {
		return events.stream().filter(type::isInstance).map(type::cast).map(text).collect(Collectors.joining());
	}

}
