package dev.toolcall.model.http;

import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicInteger;

import dev.toolcall.model.ModelRequest;
import dev.toolcall.model.ToolChoice;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import reactor.core.publisher.Mono;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

class EndpointTests extends WireTest {

	@ParameterizedTest
	@CsvSource(
			textBlock = """
					,                                                 RESPONSES,        https://api.openai.com/v1/responses
					https://api.openai.com/v1/chat/completions/,      CHAT_COMPLETIONS, https://api.openai.com/v1/chat/completions
					HTTPS://api.anthropic.com/,                       ANTHROPIC,        https://api.anthropic.com/v1/messages
					https://r.openai.azure.com,                       CHAT_COMPLETIONS, https://r.openai.azure.com/openai/v1/chat/completions
					http://my_llm:8000/v1//,                          CHAT_COMPLETIONS, http://my_llm:8000/v1/chat/completions
					http://[::1]:1/a%20b/responses?x=%2F,             RESPONSES,        http://[::1]:1/a%20b/responses?x=%2F
					https://api.openai.com.example.org/v1,            CHAT_COMPLETIONS, https://api.openai.com.example.org/v1/chat/completions
					""")
	void urlIsTakenAsPeopleTypeIt(String typed, Protocol protocol, String expected) {
		Endpoint endpoint = Endpoint.of(null, typed, null, new SettingNames(null));
		assertThat(endpoint.uri()).hasToString(expected);
		assertThat(endpoint.protocol()).isEqualTo(protocol);
	}

	@ParameterizedTest
	@CsvSource(textBlock = """
			https://r.openai.azure.com/openai/v1,                          api-key,       k
			https://gateway.test/openai/deployments/d?api-version=2024-10, api-key,       k
			https://r.services.ai.azure.com/models?api-version=2024-05,    api-key,       k
			https://api.groq.com/openai/v1,                                Authorization, Bearer k
			https://api.anthropic.com,                                     x-api-key,     k
			""")
	void keyGoesInTheHeaderThatTheHostReads(String url, String header, String value) {
		this.provider.answer(answer(header.equals("x-api-key") ? Protocol.ANTHROPIC : Protocol.CHAT_COMPLETIONS, "Hi"));
		ask(model(null, (builder) -> posingAs(url, builder).apiKey(" k\n")), QUESTION);
		assertThat(this.provider.last().headers()).containsEntry(header, value);
		assertThat(this.provider.last().headers().values()).filteredOn((each) -> each.matches("(Bearer )?k"))
			.hasSize(1);
	}

	@ParameterizedTest
	@CsvSource({ "https://api.openai.com/v1, Bearer OPENAI_API_KEY", "https://api.openai.com.example.org/v1,",
			"https://example.org/api.openai.com," })
	void keyFromTheEnvironmentGoesToItsOwnHostAlone(String url, String header) {
		this.provider.answer(answer(Protocol.RESPONSES, "Hi"));
		ask(model(Protocol.RESPONSES, (builder) -> posingAs(url, builder).fromProperties("toolcall", (name) -> name)),
				QUESTION);
		assertThat(this.provider.last().headers().get("Authorization")).isEqualTo(header);
	}

	@ParameterizedTest
	@CsvSource(
			textBlock = """
					openai,     ,                          https://api.openai.com/v1/responses
					Anthropic,  ,                          https://api.anthropic.com/v1/messages
					gemini,     ,                          https://generativelanguage.googleapis.com/v1beta/openai/chat/completions
					mistral,    ,                          https://api.mistral.ai/v1/chat/completions
					deepseek,   ,                          https://api.deepseek.com/chat/completions
					groq,       ,                          https://api.groq.com/openai/v1/chat/completions
					openrouter, ,                          https://openrouter.ai/api/v1/chat/completions
					ollama,     ,                          http://localhost:11434/v1/chat/completions
					vllm,       ,                          http://localhost:8000/v1/chat/completions
					ollama,     http://gpu.test:11434,     http://gpu.test:11434/v1/chat/completions
					azure,      https://gw.test,           https://gw.test/openai/v1/chat/completions
					anthropic,  https://gw.test/llm,       https://gw.test/llm/messages
					vertex,     https://gw.test/openapi,   https://gw.test/openapi/chat/completions
					bedrock,    https://gw.test,           https://gw.test/anthropic/v1/messages
					bedrock,    https://gw.test/openai/v1, https://gw.test/openai/v1/chat/completions
					bedrock,    https://gw.test/v1,        https://gw.test/v1/messages
					,           https://bedrock-runtime.eu-west-1.amazonaws.com/v1, https://bedrock-runtime.eu-west-1.amazonaws.com/v1/chat/completions
					anthropic,  https://gw.test/anthropic, https://gw.test/anthropic/v1/messages
					,           https://gw.test/anthropic, https://gw.test/anthropic/chat/completions
					,           https://api.deepseek.com/anthropic, https://api.deepseek.com/anthropic/v1/messages
					,           https://gw.test/anthropic/messages, https://gw.test/anthropic/messages
					,           https://bedrock-runtime.eu-west-1.amazonaws.com/anthropic/v1, https://bedrock-runtime.eu-west-1.amazonaws.com/anthropic/v1/messages
					""")
	void providerGivesWhatTheUrlLeavesOpen(String name, String typed, String expected) {
		assertThat(Endpoint.of(name, typed, null, new SettingNames(null)).uri()).hasToString(expected);
	}

	@ParameterizedTest
	@CsvSource(delimiter = '|', textBlock = """
			claude  | toolcall.provider must be one of openai, azure, anthropic
			azure   | toolcall.base-url is required for azure
			vertex  | toolcall.base-url is required for vertex
			bedrock | toolcall.base-url is required for bedrock
			groq    | toolcall.model is required
			""")
	void providerThatCannotWorkNamesTheSetting(String name, String message) {
		assertThatIllegalArgumentException()
			.isThrownBy(HttpChatModel.builder().fromProperties("toolcall", (variable) -> null).provider(name)::build)
			.withMessageContaining(message);
	}

	@ParameterizedTest
	@CsvSource({ "openai, RESPONSES", "anthropic, ANTHROPIC" })
	void providersKeyFromTheEnvironmentDoesNotGoToAGateway(String name, Protocol protocol) {
		this.provider.answer(answer(protocol, "Hi"));
		ask(model(null, (builder) -> posingAs("https://gw.test/v1", builder).provider(name)
			.fromProperties("toolcall", (variable) -> variable)), QUESTION);
		assertThat(this.provider.last().headers()).doesNotContainKeys("Authorization", "x-api-key");
	}

	@ParameterizedTest
	@CsvSource({ ", https://api.groq.com, groq", "bedrock, https://gw.test, aws.bedrock", ", https://gw.test, openai",
			", https://gw.test/messages, anthropic" })
	void metricsNameTheProviderOrElseTheProtocolsOwner(String name, String url, String label) {
		assertThat(model(null, (builder) -> posingAs(url, builder).provider(name)).info().provider()).isEqualTo(label);
	}

	@Test
	void missingKeyIsReportedWithNoRequest() {
		HttpChatModel model = model(null, (builder) -> posingAs(null, builder).apiKey("${OPENAI_API_KEY}")
			.fromProperties("toolcall", (name) -> null));
		assertThat(failure(model, false)).hasMessageContaining("toolcall.api-key");
		assertThat(this.provider.requests()).isEmpty();
	}

	@Test
	void tokenIsFetchedForEachAttemptOffTheEventLoop() {
		this.provider.answer(Provider.status(503, "", "retry-after-ms: 1"), answer(Protocol.CHAT_COMPLETIONS, "Hi"));
		AtomicInteger count = new AtomicInteger();
		ask(model(null,
				(builder) -> builder.apiKey("unused")
					.bearerToken(() -> Mono.fromSupplier(() -> "t" + count.incrementAndGet()).hide().block())),
				QUESTION);
		assertThat(this.provider.requests()).extracting((request) -> request.headers().get("Authorization"))
			.containsExactly("Bearer t1", "Bearer t2");
	}

	@ParameterizedTest
	@EnumSource
	void requestWithNoToolsHasNoToolFields(Protocol protocol) {
		this.provider.answer(answer(protocol, "Hi"));
		reply(model(protocol, (builder) -> builder.option("parallel_tool_calls", false)),
				new ModelRequest(List.of(QUESTION), List.of(), ToolChoice.none(), null, Map.of(), false));
		assertThat(this.provider.last().body()).doesNotContain("tool");
	}

	@ParameterizedTest
	@CsvSource(delimiter = '|', textBlock = """
			CHAT_COMPLETIONS | ["none","required",{"type":"function","function":{"name":"add"}}]
			RESPONSES        | ["none","required",{"type":"function","name":"add"}]
			ANTHROPIC        | [{"type":"none"},{"type":"any"},{"type":"tool","name":"add"}]
			""")
	void requestsOwnChoiceModelAndOptionsWin(Protocol protocol, String choices) {
		this.provider.answer(answer(protocol, "Hi"));
		HttpChatModel model = model(protocol, (builder) -> builder.option("temperature", 1).option("top_p", 0.5));
		for (ToolChoice choice : List.of(ToolChoice.none(), ToolChoice.required(), ToolChoice.named("add"))) {
			reply(model, new ModelRequest(List.of(QUESTION), List.of(ADD), choice, "other", Map.of("temperature", 0),
					false));
		}
		assertThat(this.provider.requests()).extracting((request) -> request.json().get("tool_choice"))
			.containsExactlyElementsOf(json(choices));
		assertThat(this.provider.last().body()).contains("\"model\":\"other\"", "\"temperature\":0,", "\"top_p\":0.5");
	}

}
