package dev.toolcall.model.http;

import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.concurrent.atomic.AtomicLong;

import dev.toolcall.model.Message;
import dev.toolcall.model.ModelEvent;
import dev.toolcall.model.ModelException;
import dev.toolcall.model.ToolCall;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;
import reactor.core.publisher.Flux;
import reactor.test.StepVerifier;
import tools.jackson.databind.JsonNode;

import org.springframework.util.unit.DataSize;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

class StreamingTests extends WireTest {

	private static final Protocol CHAT = Protocol.CHAT_COMPLETIONS;

	@ParameterizedTest
	@ValueSource(strings = { "\n", "\r\n", "\r" })
	void eventsAndCharactersSplitAtAnyByteAreRead(String newline) {
		String body = "\uFEFF: comment\n\nevent: ping\ndata: hello\n\n" + textDelta(CHAT, "é漢😀")
				+ "data:{\"choices\":\ndata: [{\"delta\":{\"content\":\"!\"}}]}\n\n" + ending(CHAT).strip();
		HttpChatModel model = model(CHAT);
		for (int size = 1; size < 12; size++) {
			int step = size;
			this.provider.answer((out) -> out.head(200).chunks(body.replace("\n", newline), step).end());
			assertThat(events(model, request(true, QUESTION))).hasSize(3)
				.startsWith(new ModelEvent.TextDelta("é漢😀"), new ModelEvent.TextDelta("!"));
		}
	}

	@ParameterizedTest
	@EnumSource
	void replyIsReadByWhatItIs(Protocol protocol) {
		HttpChatModel model = model(protocol);
		this.provider.answer(answer(protocol, "Whole"),
				Provider.json(textDelta(protocol, "Pieces") + ending(protocol)));
		assertThat(reply(model, request(true, QUESTION)).message().text()).isEqualTo("Whole");
		assertThat(this.provider.last().json().path("stream").asBoolean()).isTrue();
		assertThat(events(model, request(false, QUESTION))).singleElement()
			.isInstanceOfSatisfying(ModelEvent.Finished.class,
					(last) -> assertThat(last.reply().message().text()).isEqualTo("Pieces"));
		assertThat(this.provider.last().json().propertyNames()).doesNotContain("stream", "stream_options");
	}

	@ParameterizedTest
	@EnumSource
	void replyOfManyMegabytesIsReadAndSentBack(Protocol protocol) {
		String text = "0123456789".repeat(600_000);
		this.provider.answer(answer(protocol, text), answer(protocol, "Fine"));
		HttpChatModel model = model(protocol);
		ask(model, QUESTION, ask(model, QUESTION).message(), QUESTION);
		assertThat(this.provider.last().body().contains(text)).isTrue();
	}

	@ParameterizedTest
	@EnumSource
	void bodyThatStaysOpenAfterItsLastEventIsNotWaitedFor(Protocol protocol) {
		this.provider.answer((out) -> out.head(200).chunk(textDelta(protocol, "Hi") + ending(protocol)).stall());
		assertThat(reply(model(protocol), request(true, QUESTION)).message().text()).isEqualTo("Hi");
	}

	@ParameterizedTest
	@EnumSource
	void everyCharacterOfAMessageArrives(Protocol protocol) {
		this.provider.answer(answer(protocol, "Fine"));
		List<String> texts = List.of("plain é漢😀", "a \"quote\"", "back\\slash", "line\nand\0nul\u001f");
		ask(model(protocol), Message.user(texts.get(0)), Message.assistant(texts.get(1)), Message.user(texts.get(2)),
				Message.assistant(texts.get(3)), QUESTION);
		JsonNode sent = this.provider.last().json();
		assertThat(sent.findValuesAsString((protocol == Protocol.ANTHROPIC) ? "text" : "content"))
			.containsSequence(texts);
	}

	@Test
	void characterThatNeedsAnEscapeIsFoundAtEveryPlace() {
		List<String> texts = new ArrayList<>();
		for (char odd : "\0\n\u001f\"\\".toCharArray()) {
			for (String filler : List.of(" ", "#", "é")) {
				for (int place = 0; place < 18; place++) {
					texts.add("a" + filler.repeat(place) + odd + filler.repeat(17 - place));
				}
			}
		}
		this.provider.answer(answer(CHAT, "Fine"));
		ask(model(CHAT), texts.stream().map(Message::user).toArray(Message[]::new));
		assertThat(this.provider.last().json().findValuesAsString("content")).containsSubsequence(texts);
	}

	@Test
	void eventsOfAnyShapeAndSizeLeaveLaterOnesWhole() {
		String text = "{\"choices\":[{\"delta\":{\"content\":\"%s\"}}]}";
		String arguments = "{\"a\": 1,  \"b\":2}";
		StringBuilder body = new StringBuilder();
		StringBuilder expected = new StringBuilder();
		Random random = new Random(21);
		List<String> shapes = List.of("%s", "%s  ", "%s\t", "%s 7", "\"x\" %s", "{} %s []", "%s \"x\"", "%s null");
		for (int i = 0; i < 400; i++) {
			String piece = i + "é".repeat(random.nextInt(400));
			expected.append(piece);
			body.append(Provider.sse(shapes.get(random.nextInt(shapes.size())).formatted(text.formatted(piece))));
		}
		body.append(Provider.sse(text.formatted(""), """
				{"choices":[{"delta":{"tool_calls":[{"id":"c","function":{"name":"add","arguments":%s}}]}}]}"""
			.formatted(arguments)));
		this.provider.answer(Provider.json(body + ending(CHAT)));
		Message reply = reply(model(CHAT), request(true, QUESTION)).message();
		assertThat(reply.text()).isEqualTo(expected.toString());
		assertThat(reply.toolCalls()).extracting(ToolCall::arguments).containsExactly(arguments);
	}

	@Test
	void eventThatIsCutIsNotMendedByTheNext() {
		for (String halves : List.of(Provider.sse("{\"choices\":[", "{\"delta\":{\"content\":\"b\"}}]}"),
				Provider.sse("\"", "b\""))) {
			this.provider.answer(Provider.json(textDelta(CHAT, "a") + halves + ending(CHAT)));
			assertThat(failure(model(CHAT), true)).hasMessageContaining("not valid JSON");
		}
	}

	@Test
	void streamThatOutlastsTheReadTimeoutIsReadOneEventAtATime() {
		this.provider.answer((out) -> {
			out.head(200);
			for (Long tick : Flux.interval(Duration.ofMillis(50)).take(50).toIterable()) {
				out.chunk(textDelta(CHAT, "t" + tick));
			}
			out.chunk(ending(CHAT)).end();
		});
		HttpChatModel model = model(CHAT, (builder) -> builder.readTimeout(Duration.ofSeconds(2)));
		assertThat(model.exchange(request(true, QUESTION)).toIterable(1)).hasSize(51);
	}

	@Test
	void closingTheModelClosesConnectionsInUse() {
		this.provider.answer((out) -> out.head(200).chunk(textDelta(CHAT, "Half")).stall());
		HttpChatModel model = model(CHAT);
		StepVerifier.create(model.exchange(request(true, QUESTION)))
			.expectNextCount(1)
			.then(model::close)
			.expectError(ModelException.class)
			.verify(Duration.ofSeconds(60));
	}

	@Test
	void slowSubscriberHoldsTheServerBack() {
		AtomicLong written = new AtomicLong();
		String piece = textDelta(CHAT, "x".repeat(4000));
		this.provider.answer((out) -> {
			out.head(200);
			while (true) {
				out.chunk(piece);
				written.addAndGet(piece.length());
			}
		});
		HttpChatModel model = model(CHAT, (builder) -> builder.maxResponseSize(DataSize.ofGigabytes(1)));
		StepVerifier.create(model.exchange(request(true, QUESTION)), 1).expectNextCount(1).then(() -> {
			AtomicLong before = new AtomicLong(-1);
			await().pollInterval(Duration.ofMillis(200)).until(() -> before.getAndSet(written.get()) == written.get());
		}).thenCancel().verify(Duration.ofSeconds(20));
		assertThat(written).hasValueLessThan(DataSize.ofMegabytes(32).toBytes());
	}

	@Test
	void burstIsLargerThanTheStockPoolAndItsQueue() {
		this.provider.answer(answer(CHAT, "Hi"));
		HttpChatModel model = model(CHAT, (builder) -> builder.maxConnections(8).maxRetries(0));
		assertThat(Flux.range(0, 1600)
			.flatMap((i) -> model.exchange(request(false, QUESTION)), 1600)
			.count()
			.block(Duration.ofSeconds(60))).isEqualTo(1600);
		assertThat(this.provider.acceptedConnections()).isLessThanOrEqualTo(8);
	}

}
