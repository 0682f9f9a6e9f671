package dev.toolcall.model.http;

import java.util.List;
import java.util.Map;

import dev.toolcall.model.Message;
import dev.toolcall.model.ModelRequest;
import dev.toolcall.model.StrictMode;
import dev.toolcall.model.ToolChoice;
import dev.toolcall.model.wire.Json;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import tools.jackson.databind.json.JsonMapper;

import org.springframework.boot.test.system.CapturedOutput;
import org.springframework.boot.test.system.OutputCaptureExtension;

import static org.assertj.core.api.Assertions.assertThat;

@ExtendWith(OutputCaptureExtension.class)
class RepairTests extends WireTest {

	private static final String TOO_COMPLEX = "Schema is too complex for compilation.";

	private static Provider.Answer refusal(String code, String message) {
		return Provider.status(400,
				Json.object().set("error", Json.object().put("code", code).put("message", message)).toString());
	}

	private List<Boolean> sent(String part) {
		return this.provider.requests().stream().map((request) -> request.body().contains(part)).toList();
	}

	@ParameterizedTest
	@CsvSource(delimiter = '|',
			textBlock = """
					anthropic | ANTHROPIC        | "strict":true  | Schema is too complex for compilation.
					openai    | RESPONSES        | "strict":true  | Invalid schema for function 'add': 'format' is not permitted.
					azure     | RESPONSES        | "include"      | Encrypted content is not supported with this model.
					vllm      | CHAT_COMPLETIONS | stream_options | Unrecognized request argument supplied: stream_options
					""")
	void ourOwnPartIsLeftOutOnceRefusedAndFromThenOn(String name, Protocol protocol, String part, String words,
			CapturedOutput output) {
		this.provider.playing(name).answer(refusal(null, words), answer(protocol, "Hi"));
		HttpChatModel model = model(protocol, (builder) -> builder.provider(name).maxRetries(0));
		assertThat(reply(model, request(true, QUESTION)).message().text()).isEqualTo("Hi");
		reply(model, request(true, QUESTION));
		reply(model, new ModelRequest(List.of(QUESTION), List.of(ADD), ToolChoice.auto(), "another", Map.of(), true));
		assertThat(sent(part)).containsExactly(true, false, false, true);
		assertThat(output.getAll()).containsOnlyOnce(words);
	}

	@Test
	void whatTheApplicationAskedForIsNeverLeftOut() {
		this.provider.answer(refusal(null, TOO_COMPLEX));
		assertThat(failure(model(Protocol.ANTHROPIC, (builder) -> builder.strict(StrictMode.TRUE)), false))
			.hasMessageContaining(TOO_COMPLEX);
		this.provider.answer(refusal(null, "Encrypted content is not supported."));
		failure(model(Protocol.RESPONSES,
				(builder) -> builder.option("include", List.of("reasoning.encrypted_content"))), false);
		assertThat(this.provider.requests()).hasSize(2);
	}

	@Test
	void partThatWasNotTheCauseIsSentAgain() {
		this.provider.playing("anthropic").answer(refusal(null, TOO_COMPLEX));
		HttpChatModel model = model(null, (builder) -> builder.provider("anthropic"));
		failure(model, false);
		this.provider.answer(answer(Protocol.ANTHROPIC, "Hi"));
		ask(model, QUESTION);
		assertThat(sent("\"strict\":true")).containsExactly(true, false, true);
	}

	@ParameterizedTest
	@CsvSource(delimiter = '|',
			textBlock = """
					RESPONSES | invalid_encrypted_content | No. | {"status":"completed","output":[{"type":"reasoning","id":"rs_1","summary":[],"encrypted_content":"%s"},{"type":"function_call","id":"fc_1","call_id":"c","name":"add","arguments":"{}"}]}
					ANTHROPIC | | Invalid `signature` in `thinking` block | {"content":[{"type":"thinking","thinking":"Hm","signature":"%s"},{"type":"tool_use","id":"%<s_id","name":"add","input":{}}],"stop_reason":"tool_use"}
					""")
	void refusedReasoningStaysOutAndLaterReasoningGoesBack(Protocol protocol, String code, String words, String reply) {
		this.provider.answer(Provider.json(reply.formatted("OLD")), refusal(code, words),
				Provider.json(reply.formatted("NEW")));
		HttpChatModel model = model(protocol);
		Message[] history = followUp(ask(model, QUESTION).message(), QUESTION);
		history = followUp(ask(model, history).message(), history);
		JsonMapper store = JsonMapper.shared();
		ask(model, store.readValue(store.writeValueAsString(history), Message[].class));
		assertThat(sent("\"OLD\"")).containsExactly(false, true, false, false);
		assertThat(sent("\"NEW\"")).containsExactly(false, false, false, true);
	}

}
