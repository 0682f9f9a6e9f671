package dev.toolcall.model.openai;

import java.util.List;

import dev.toolcall.model.Message;
import dev.toolcall.model.ModelReply;
import dev.toolcall.model.ToolCall;
import dev.toolcall.model.http.HttpChatModel;
import dev.toolcall.model.http.Protocol;
import dev.toolcall.model.http.Provider;
import dev.toolcall.model.http.WireTest;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import tools.jackson.databind.JsonNode;

import static org.assertj.core.api.Assertions.assertThat;

class ResponsesTests extends WireTest {

	private static final String REASONING = """
			{"type":"reasoning","id":"rs_1","summary":[],"encrypted_content":"SECRET"}""";

	private static final String COMMENT = """
			{"type":"message","id":"msg_1","role":"assistant","status":"completed","phase":"commentary",
			"content":[{"type":"output_text","text":"Adding.","annotations":[],"logprobs":[]}]}""";

	private static final String CALL = """
			{"type":"function_call","id":"fc_1","call_id":"call_1","name":"add","arguments":"{\\"a\\": 1}"}""";

	private final HttpChatModel model = model(Protocol.RESPONSES);

	private Message replyOf(String... items) {
		this.provider.answer(Provider.json("{\"status\":\"completed\",\"output\":[" + String.join(",", items) + "]}"));
		return ask(this.model, QUESTION).message();
	}

	@Test
	void itemsGoBackUnchangedAndNothingIsStored() {
		ask(this.model, followUp(replyOf(REASONING, COMMENT, CALL), Message.system("Be brief."), QUESTION));
		JsonNode sent = this.provider.last().json();
		assertThat(sent.path("input")).containsSubsequence(json(REASONING), json(COMMENT), json(CALL),
				json("{\"type\":\"function_call_output\",\"call_id\":\"call_1\",\"output\":\"3\"}"));
		assertThat(this.provider.last().body()).contains("\"store\":false", "\"instructions\":\"Be brief.\"",
				"\"strict\":false");
	}

	@Test
	void removedCallTakesItsReasoningAlong() {
		Message reply = replyOf(REASONING, COMMENT, CALL);
		ask(this.model, QUESTION, Message.assistant(reply.text(), List.of(), reply.providerData()), QUESTION);
		assertThat(this.provider.last().json().path("input")).hasSize(3)
			.contains(json("{\"role\":\"assistant\",\"content\":\"Adding.\",\"phase\":\"commentary\"}"));
	}

	@Test
	void reasoningThatTheProviderWouldRefuseStaysOut() {
		ask(this.model, QUESTION, replyOf(REASONING), QUESTION);
		assertThat(this.provider.last().body()).doesNotContain("rs_1");
		ask(this.model, followUp(replyOf("{\"type\":\"reasoning\",\"id\":\"rs_1\",\"summary\":[]}", CALL), QUESTION));
		assertThat(this.provider.last().body()).contains("call_1").doesNotContain("rs_1", "fc_1");
	}

	@ParameterizedTest
	@ValueSource(strings = { "items", "final list", "both" })
	void streamedItemsAreReadOnceWhereverTheyCome(String where) {
		List<String> items = List.of(REASONING, COMMENT, CALL);
		StringBuilder body = new StringBuilder();
		for (int i = 0; i < items.size() && !where.equals("final list"); i++) {
			body.append(Provider.sse("{\"type\":\"response.output_item.done\",\"output_index\":" + i + ",\"item\":"
					+ items.get(i) + "}"));
		}
		body.append(Provider.sse("{\"type\":\"response.completed\",\"response\":{\"output\":"
				+ (where.equals("items") ? "[]" : items) + "}}"));
		this.provider.answer(Provider.status(200, body.toString()));
		Message streamed = reply(this.model, request(true, QUESTION)).message();
		assertThat(streamed).isEqualTo(replyOf(REASONING, COMMENT, CALL));
	}

	@ParameterizedTest
	@CsvSource({ "max_output_tokens, TRUNCATED", "content_filter, REFUSED", "other, TRUNCATED" })
	void incompleteReplyIsNeverComplete(String reason, ModelReply.Finish finish) {
		this.provider.answer(Provider.events("""
				{"type":"response.incomplete","response":{"output":[],"incomplete_details":{"reason":"%s"}}}"""
			.formatted(reason)));
		assertThat(ask(this.model, QUESTION).finish()).isEqualTo(finish);
	}

	@Test
	void incompleteCallMakesTheReplyTruncated() {
		this.provider.answer(Provider
			.json("""
					{"status":"completed","output":[{"type":"function_call","call_id":"c","name":"add","arguments":"","status":"incomplete"}]}"""));
		assertThat(ask(this.model, QUESTION).finish()).isEqualTo(ModelReply.Finish.TRUNCATED);
	}

	@Test
	void idThatIsTooLongIsReplacedInCallAndResult() {
		replyOf(COMMENT);
		ask(this.model,
				followUp(Message.assistant("", List.of(new ToolCall("x".repeat(65), "add", "")), null), QUESTION));
		List<String> ids = this.provider.last().json().findValuesAsString("call_id");
		assertThat(ids).containsExactly(ids.get(0), ids.get(0)).allMatch((id) -> id.length() <= 64);
	}

}
