package dev.toolcall.model.wire;

import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.stream.Stream;

import dev.toolcall.model.Message;
import dev.toolcall.model.ProviderData;
import dev.toolcall.model.ToolCall;
import dev.toolcall.model.http.HttpChatModel;
import dev.toolcall.model.http.Protocol;
import dev.toolcall.model.http.Provider;
import dev.toolcall.model.http.WireTest;
import dev.toolcall.support.ProviderRules;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.FieldSource;
import org.junit.jupiter.params.provider.ValueSource;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ObjectNode;

import static org.assertj.core.api.Assertions.assertThat;

/**
 * Histories in the form that each provider takes.
 */
class HistoryTests extends WireTest {

	private static final Protocol CHAT = Protocol.CHAT_COMPLETIONS;

	@ParameterizedTest
	@FieldSource("dev.toolcall.support.ProviderRules#PROVIDERS")
	void anyHistoryIsAcceptedBehindAGateway(String name) {
		this.provider.playing(name);
		for (Protocol protocol : Protocol.values()) {
			this.provider.answer(answer(protocol, "Hi"));
			HttpChatModel model = model(protocol, (builder) -> builder.provider(name));
			Random random = new Random(name.hashCode());
			List<Message> history = new ArrayList<>();
			for (int i = 0; i < 60; i++) {
				history.addAll(List.of(switch (random.nextInt(6)) {
					case 0 -> new Message[] { Message.system("Rule " + i) };
					case 1 -> followUp(Message.assistant(""));
					case 2 -> followUp(Message.assistant("Answer " + i));
					case 3 -> followUp(Message.assistant("",
							List.of(new ToolCall("functions.add:" + "0".repeat(i), "a.b", "{")), null));
					default -> new Message[] { Message.user("Question " + i) };
				}));
			}
			assertThat(reply(model, request(true, history.toArray(Message[]::new))).message().text()).isEqualTo("Hi");
			assertThat(this.provider.last().body()).contains(history.stream().map(Message::text).toList());
		}
	}

	@Test
	void reasoningGoesBackOnlyToItsOwnProviderBehindOneGateway() {
		this.provider.playing("deepseek")
			.answer(Provider
				.json("""
						{"choices":[{"message":{"reasoning_content":"Hm","tool_calls":[{"id":"a","function":{"name":"add"}}]}}]}"""));
		HttpChatModel own = model(CHAT, (builder) -> builder.provider("deepseek"));
		Message reply = ask(own, QUESTION).message();
		ask(own, followUp(reply, QUESTION));
		assertThat(this.provider.last().body()).contains("Hm");
		ProviderData firstRelease = new ProviderData("chat-completions",
				"{\"message\":{\"reasoning_content\":\"Old\"},\"host\":\"127.0.0.1\"}");
		ask(own, followUp(Message.assistant("", reply.toolCalls(), firstRelease), QUESTION));
		assertThat(this.provider.last().body()).contains("Old");
		this.provider.playing("groq");
		ask(model(CHAT, (builder) -> builder.provider("groq")), followUp(reply, QUESTION));
		assertThat(this.provider.last().body()).doesNotContain("Hm");
	}

	@Test
	void rolesTakeTurnsAndEachRequestExtendsTheLast() {
		this.provider.answer(answer(CHAT, "Hi"));
		HttpChatModel model = model(CHAT);
		ask(model, Message.system("A"), Message.system("B"), QUESTION);
		JsonNode first = this.provider.last().json().get("messages");
		assertThat(first.findValuesAsString("content")).containsExactly("A\n\nB", QUESTION.text());
		ask(model, Message.system("A"), Message.system("B"), QUESTION, Message.assistant(""), Message.user("Well?"));
		JsonNode second = this.provider.last().json().get("messages");
		assertThat(second).startsWith(first.get(0), first.get(1));
		assertThat(second.findValuesAsString("role")).containsExactly("system", "user", "assistant", "user");
	}

	@ParameterizedTest
	@ValueSource(strings = { "system system user", "user assistant system user", "user user", "assistant user",
			"user assistant assistant" })
	void mockRefusesWhatAStrictTemplateDoes(String roles) {
		ObjectNode body = Json.object();
		Stream.of(roles.split(" "))
			.forEach((role) -> body.withArray("messages").addObject().put("role", role).put("content", "x"));
		assertThat(ProviderRules.refusals("vllm", "/chat/completions", body)).singleElement()
			.asString()
			.contains("template");
	}

	@ParameterizedTest
	@CsvSource(delimiter = '|', textBlock = """
			https://other.test/v1         | ""   | ""
			https://other.test/v1         | null | null
			https://api.cloudflare.com/v1 | null | ""
			""")
	void contentBesideCallsGoesBackAsItCameAndArgumentsAsTheyRan(String url, String came, String sent) {
		this.provider.answer(Provider
			.json("""
					{"choices":[{"message":{"content":%s,"tool_calls":[{"id":"a","function":{"name":"add","arguments":%s}}]}}]}"""
				.formatted(came, Json.string(Json.string("{\"a\": 1.10}").toString()))));
		HttpChatModel model = model(CHAT, (builder) -> posingAs(url, builder));
		ask(model, followUp(ask(model, QUESTION).message(), QUESTION));
		JsonNode reply = this.provider.last().json().at("/messages/1");
		assertThat(reply.get("content")).isEqualTo(json(sent));
		assertThat(reply.findValuesAsString("arguments")).containsExactly("{\"a\": 1.10}");
	}

}
