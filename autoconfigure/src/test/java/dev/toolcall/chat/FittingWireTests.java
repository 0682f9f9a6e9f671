package dev.toolcall.chat;

import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.stream.Stream;

import dev.toolcall.conversation.ConversationStore;
import dev.toolcall.conversation.ConversationStore.Entry;
import dev.toolcall.conversation.InMemoryConversationStore;
import dev.toolcall.history.Conversations;
import dev.toolcall.model.ChatModel;
import dev.toolcall.model.Message;
import dev.toolcall.model.Message.Role;
import dev.toolcall.model.ModelRequest;
import dev.toolcall.model.ToolCall;
import dev.toolcall.model.http.Protocol;
import dev.toolcall.model.http.Provider;
import dev.toolcall.model.http.WireTest;
import dev.toolcall.tool.ToolFunction;
import dev.toolcall.tool.ToolRegistry;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import tools.jackson.databind.JsonNode;

import static dev.toolcall.chat.NarrowModel.words;
import static dev.toolcall.support.Failures.failsWith;
import static org.assertj.core.api.Assertions.assertThat;

/**
 * Fitted prompts as providers get them. Each request is also held against its schema.
 */
class FittingWireTests extends WireTest {

	private static final String FILTER = """
			{"error":{"code":"content_filter","message":"The prompt was filtered."}}""";

	private static final String CALL = """
			{"choices":[{"message":{"tool_calls":[{"id":"a","function":{"name":"read","arguments":"{}"}}]}}]}""";

	private final ToolRegistry registry = ToolRegistry.create();

	@Test
	void anyLogFitsAnyLimitIsValidInEachProtocolAndStaysAsItWas() {
		List<ChatModel> wires = Stream.of(Protocol.values()).<ChatModel>map(this::model).toList();
		int shortened = 0;
		for (int seed = 0; seed < 400; seed++) {
			Random random = new Random(seed);
			List<Message> log = log(random);
			long limit = 2_000 + random.nextInt(6_000);
			boolean budget = random.nextBoolean();
			NarrowModel model = new NarrowModel(limit);
			ConversationStore store = new InMemoryConversationStore();
			ChatOrchestrator chat = new DefaultOrchestratorBuilder(model, this.registry,
					new Conversations(store, Conversations.Settings.DEFAULTS, this.registry.runner()), new ActiveRuns())
				.maxContextTokens(budget ? limit : null)
				.summarize(random.nextInt(3) == 0)
				.build();
			boolean stored = random.nextBoolean();
			chat.conversation("c").add(log);
			List<Entry> entries = List.copyOf(store.read("c", 0, store.find("c").size()));
			ChatResult result = (stored ? chat.request().conversation("c") : chat.request().messages(log))
				.system("Be brief")
				.call();
			String as = "seed " + seed;
			assertThat(store.read("c", 0, entries.size())).as(as).isEqualTo(entries);
			assertThat(result.messages()).as(as).hasSize(log.size() + 1).startsWith(log.toArray(Message[]::new));
			assertThat(model.refused).as(as).isLessThanOrEqualTo(budget ? 0 : 12);
			check(log, model.last(), as);
			shortened += model.last().containsAll(log) ? 0 : 1;
			if (seed % 5 == 0) {
				send(wires, model.taken.get(0), as);
			}
		}
		assertThat(shortened).isBetween(200, 399);
	}

	private static List<Message> log(Random random) {
		List<Message> log = new ArrayList<>();
		for (int i = random.nextInt(3); i > 0; i--) {
			log.add(Message.system("Rule " + i));
		}
		for (int exchange = 1 + random.nextInt(12); exchange > 0; exchange--) {
			log.add(Message.user((exchange > 1) ? text(random) : words("question", random.nextInt(500))));
			for (int replies = random.nextInt(4); replies > 0; replies--) {
				List<ToolCall> calls = new ArrayList<>();
				for (int i = random.nextInt(3); i >= 0; i--) {
					calls.add(new ToolCall("c" + log.size() + "_" + i, "read", "{\"a\":\"" + text(random) + "\"}"));
				}
				log.add(Message.assistant(random.nextBoolean() ? "" : text(random), calls, null));
				calls.forEach((call) -> log.add(Message.toolResult(call.id(), text(random), random.nextInt(4) == 0)));
			}
			if (exchange > 1 && random.nextInt(4) > 0) {
				log.add(Message.assistant(text(random)));
			}
		}
		return log;
	}

	private static String text(Random random) {
		String piece = List.of("and ", "1234", "\u6f22\u5b57", "a\ud83d\ude00").get(random.nextInt(4));
		return piece.repeat(1 + random.nextInt((random.nextInt(8) == 0) ? 9_000 : 150));
	}

	private static void check(List<Message> log, List<Message> prompt, String as) {
		assertThat(prompt).as(as)
			.startsWith(Stream
				.concat(Stream.of(Message.system("Be brief")),
						log.stream().filter((each) -> each.role() == Role.SYSTEM))
				.toArray(Message[]::new));
		Message question = log.stream().filter((each) -> each.text().startsWith("question")).findFirst().orElseThrow();
		assertThat(prompt).as(as).contains(question);
		assertThat(outline(prompt.subList(prompt.indexOf(question), prompt.size()))).as(as)
			.isEqualTo(outline(log.subList(log.indexOf(question), log.size())));
		List<String> open = new ArrayList<>();
		for (Message message : prompt) {
			assertThat(message.callId()).as(as).isEqualTo(open.isEmpty() ? null : open.remove(0));
			message.toolCalls().forEach((call) -> open.add(call.id()));
			assertThat(message.text().codePoints().filter((c) -> Character.getType(c) == Character.SURROGATE).count())
				.as(as)
				.isZero();
		}
		assertThat(open).as(as).isEmpty();
	}

	private static List<String> outline(List<Message> messages) {
		return messages.stream().map((each) -> each.role() + " " + each.callId() + " " + each.error()).toList();
	}

	private void send(List<ChatModel> wires, ModelRequest request, String as) {
		for (Protocol protocol : Protocol.values()) {
			this.provider.answer(answer(protocol, "Fine"));
			reply(wires.get(protocol.ordinal()), request);
			assertThat(roles(protocol)).as(as + " " + protocol).matches(strictOrder(protocol));
		}
	}

	/** Return a letter for each message or item of the last request. */
	private String roles(Protocol protocol) {
		StringBuilder roles = new StringBuilder();
		for (JsonNode each : this.provider.last()
			.json()
			.path((protocol == Protocol.RESPONSES) ? "input" : "messages")) {
			roles.append(each.has("role") ? each.get("role").asString().charAt(0) : each.has("output") ? 't' : 'c');
		}
		return roles.toString();
	}

	private static String strictOrder(Protocol protocol) {
		return switch (protocol) {
			case CHAT_COMPLETIONS -> "s?(u(at+)*a)*u(at+)*";
			case RESPONSES -> "(u(a?c+t+)*a)*u(a?c+t+)*";
			case ANTHROPIC -> "(ua)*u";
		};
	}

	@ParameterizedTest
	@EnumSource(Protocol.class)
	void aStoredConversationOutlivesRefusalsAndFailuresInAStrictOrder(Protocol protocol) {
		this.provider.answer((out) -> {
			String body = this.provider.last().body();
			((body.length() > 20_000) ? Provider.status(400, "{\"error\":{\"message\":\"prompt is too long\"}}")
					: body.contains("Fail") && !body.contains("turn") ? Provider.status(400, "No")
							: answer(protocol, "Fine"))
				.write(out);
		});
		ChatRequest chat = chat(protocol).system("Be brief");
		failsWith(ChatException.Reason.PROVIDER, chat.messages(List.of(Message.system("Be kind"))).user("Fail")::call);
		failsWith(ChatException.Reason.CONTEXT_TOO_LONG, chat.user(words("huge", 9_000))::call);
		for (int i = 0; i < 20; i++) {
			assertThat(chat.user(words("turn", 500)).call().text()).isEqualTo("Fine");
			assertThat(roles(protocol)).matches(strictOrder(protocol));
			assertThat(this.provider.last().body()).contains("Be brief", "Be kind").doesNotContain("huge");
		}
		assertThat(this.provider.requests()).hasSizeLessThan(26);
	}

	@Test
	void signedReasoningGoesBackOnlyUntilACut() {
		this.provider.answer(
				(out) -> Provider
					.json("""
							{"type":"message","stop_reason":"end_turn","content":[
							{"type":"thinking","thinking":"Hm","signature":"signed%d."},{"type":"text","text":"Fine"}]}"""
						.formatted(this.provider.requests().size()))
					.write(out));
		ChatRequest chat = ChatOrchestrator.builder(model(Protocol.ANTHROPIC), this.registry)
			.maxContextTokens(3_000L)
			.build()
			.request()
			.conversation("c");
		for (int i = 1; i <= 4; i++) {
			chat.user(words("turn" + i, 700)).call();
		}
		assertThat(this.provider.requests().get(2).body()).contains("signed1.", "signed2.");
		assertThat(this.provider.last().body()).contains("turn3").doesNotContain("turn1", "signed");
		chat.user("And?").call();
		assertThat(this.provider.last().body()).contains("signed4.").doesNotContain("signed3.");
	}

	@Test
	void aMessageThatAFilterStopsEndsOneRun() {
		filter();
		ChatRequest chat = chat(Protocol.CHAT_COMPLETIONS);
		chat.user("My name is Ada").call();
		for (int i = 0; i < 2; i++) {
			ChatResult result = chat.user("Something forbidden").call();
			assertThat(result.status()).isEqualTo(ChatResult.Status.REFUSED);
			assertThat(result.refusal()).contains("was filtered", "left out of later prompts");
		}
		assertThat(chat.user("Who am I?").call().text()).isEqualTo("Fine");
		assertThat(this.provider.last().body()).contains("Ada");
	}

	@Test
	void aResultThatAFilterStopsIsWithheldAndItsCallStays() {
		this.registry.register(ToolFunction.builder("read")
			.description("Reads.")
			.handler((arguments, context) -> "forbidden")
			.build());
		this.provider.answer(Provider.json(CALL), Provider.status(400, FILTER));
		ChatRequest chat = chat(Protocol.CHAT_COMPLETIONS);
		assertThat(chat.user("Read it").call().status()).isEqualTo(ChatResult.Status.REFUSED);
		filter();
		assertThat(chat.user("And?").call().text()).isEqualTo("Fine");
		assertThat(this.provider.last().body()).contains("Read it", "This call succeeded. A content filter stopped");
		assertThat(roles(Protocol.CHAT_COMPLETIONS)).isEqualTo("uatau");
	}

	@Test
	void aPastThatAFilterStopsIsLeftOutFromTheSecondTry() {
		filter();
		ChatRequest chat = chat(Protocol.CHAT_COMPLETIONS);
		List<Message> past = List.of(Message.user("Something forbidden"), Message.assistant("Well"));
		assertThat(chat.messages(past).user("One").call().status()).isEqualTo(ChatResult.Status.REFUSED);
		assertThat(chat.user("Two").call().text()).isEqualTo("Fine");
		assertThat(chat.user("Three").call().text()).isEqualTo("Fine");
		assertThat(this.provider.last().body()).contains("Two");
		assertThat(this.provider.requests()).hasSize(4);
	}

	private void filter() {
		this.provider.answer((out) -> (this.provider.last().body().contains("forbidden") ? Provider.status(400, FILTER)
				: answer(Protocol.CHAT_COMPLETIONS, "Fine"))
			.write(out));
	}

	private ChatRequest chat(Protocol protocol) {
		return ChatOrchestrator.builder(model(protocol), this.registry).build().request().conversation("c");
	}

}
