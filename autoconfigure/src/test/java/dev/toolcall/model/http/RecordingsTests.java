package dev.toolcall.model.http;

import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;

import dev.toolcall.model.ChatModel;
import dev.toolcall.model.ModelEvent;
import dev.toolcall.model.ModelException;
import dev.toolcall.model.ModelReply;
import dev.toolcall.model.ToolCall;
import dev.toolcall.model.wire.Json;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.TestFactory;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ObjectNode;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowableOfType;

/**
 * Replays real providers' replies, whole and one byte at a time.
 */
class RecordingsTests extends WireTest {

	@TestFactory
	Stream<DynamicTest> eachRecordingIsReadAsExpected() throws IOException {
		return Shared.recordings()
			.map((file) -> DynamicTest.dynamicTest(file.getFileName().toString(), () -> check(Shared.read(file))));
	}

	private void check(JsonNode recording) {
		Protocol protocol = Shared.protocol(recording);
		try (HttpChatModel model = model(protocol, (builder) -> builder.maxRetries(0))) {
			replay(model, recording, false, Integer.MAX_VALUE);
			ModelReply reply = replay(model, recording, true, 1);
			if (reply != null) {
				this.provider.answer(answer(protocol, "Done"));
				ask(model, followUp(reply.message(), QUESTION));
				checkFollowUp(recording, this.provider.requests().remove(this.provider.requests().size() - 1));
			}
		}
	}

	private ModelReply replay(ChatModel model, JsonNode recording, boolean stream, int chunkSize) {
		JsonNode expect = recording.path("expect");
		this.provider.answer((out) -> out
			.head(recording.path("status").asInt(), "Content-Type: " + recording.path("content_type").asString())
			.chunks(recording.path("body").asString(), chunkSize)
			.end());
		List<ModelEvent> events = new ArrayList<>();
		ModelException failure = catchThrowableOfType(ModelException.class,
				() -> model.exchange(request(stream, QUESTION))
					.doOnNext(events::add)
					.blockLast(Duration.ofSeconds(30)));
		if (stream && recording.path("stream").asBoolean()) {
			assertThat(joined(events, ModelEvent.TextDelta.class, ModelEvent.TextDelta::text))
				.isEqualTo(Shared.answer(recording));
		}
		if (expect.path("error").asBoolean()) {
			assertThat(failure).isNotNull();
			assertThat(failure.reason()).isNotEqualTo(ModelException.Reason.TRANSPORT);
			assertThat(failure.getMessage()).doesNotContain("not a model's reply", "{\"error\"");
			return null;
		}
		assertThat(failure).isNull();
		ModelReply reply = ((ModelEvent.Finished) events.get(events.size() - 1)).reply();
		assertThat(reply.message().text()).isEqualTo(Shared.answer(recording));
		checkCalls(expect.path("tool_calls"), reply);
		if (events.size() > 1) {
			assertThat(joined(events, ModelEvent.ToolArgumentsDelta.class, ModelEvent.ToolArgumentsDelta::text))
				.isEqualTo(reply.message().toolCalls().stream().map(ToolCall::arguments).collect(Collectors.joining()));
		}
		checkEnd(recording, reply);
		return reply;
	}

	private static void checkCalls(JsonNode expected, ModelReply reply) {
		List<ToolCall> calls = reply.message().toolCalls();
		assertThat(calls).hasSize(expected.size());
		for (int i = 0; i < calls.size(); i++) {
			JsonNode want = expected.get(i);
			ToolCall call = calls.get(i);
			assertThat(call.name()).isEqualTo(want.path("name").asString());
			String id = want.path("id").asString();
			assertThat(call.id()).matches(id.isEmpty() ? "[a-zA-Z0-9]{9}" : Pattern.quote(id));
			if (want.path("arguments").isNull()) {
				assertThat(call.arguments()).isEqualTo(want.path("raw_arguments").asString());
				assertThat(reply.finish()).isEqualTo(ModelReply.Finish.TRUNCATED);
			}
			else {
				boolean none = call.arguments().isBlank() || call.arguments().equals("null");
				assertThat(json(none ? "{}" : call.arguments())).isEqualTo(want.path("arguments"));
			}
		}
	}

	private static void checkEnd(JsonNode recording, ModelReply reply) {
		JsonNode expect = recording.path("expect");
		assertThat(reply.usage().outputTokens()).isEqualTo(expect.at("/usage/output").asLong(0));
		long total = lastCount(recording, "total_tokens");
		if (total > 0 && expect.hasNonNull("usage")) {
			assertThat(reply.usage().totalTokens()).isEqualTo(total);
		}
		long input = expect.at("/usage/input").asLong(0);
		if (recording.path("protocol").asString().equals("anthropic")) {
			input += lastCount(recording, "cache_read_input_tokens")
					+ lastCount(recording, "cache_creation_input_tokens");
		}
		assertThat(reply.usage().inputTokens()).isEqualTo(input);
		if (expect.hasNonNull("refusal")) {
			assertThat(reply.finish()).isEqualTo(ModelReply.Finish.REFUSED);
			assertThat(reply.refusal()).isEqualTo(expect.get("refusal").asString());
		}
		else if (expect.path("tool_calls").valueStream().noneMatch((call) -> call.get("arguments").isNull())) {
			boolean cut = expect.path("finish").asString("").matches("length|max_.*");
			assertThat(reply.finish()).isEqualTo(cut ? ModelReply.Finish.TRUNCATED : ModelReply.Finish.COMPLETE);
		}
	}

	private static long lastCount(JsonNode recording, String name) {
		return Pattern.compile("\"" + name + "\":\\s*(\\d+)")
			.matcher(recording.path("body").asString())
			.results()
			.mapToLong((match) -> Long.parseLong(match.group(1)))
			.reduce(0, (first, second) -> second);
	}

	private static void checkFollowUp(JsonNode recording, Provider.Request sent) {
		JsonNode body = sent.json();
		String original = recording.path("body").asString();
		for (String field : List.of("signature", "encrypted_content", "data")) {
			recording.path("next_request")
				.findValuesAsString(field)
				.stream()
				.filter((value) -> !value.isEmpty() && original.contains(value))
				.forEach((value) -> assertThat(body.findValuesAsString(field)).contains(value));
		}
		// Items go back unchanged, though the schema
		// demands fields that servers leave out.
		for (JsonNode item : body.path("input")) {
			((ObjectNode) item).removeNulls();
			if (item.has("id") && item.path("type").asString().equals("message")) {
				item.path("content").forEach((part) -> {
					if (part.has("text")) {
						((ObjectNode) part).set("annotations", Json.array()).set("logprobs", Json.array());
					}
				});
			}
		}
		assertThat(Shared.violations(sent.target(), body)).as(sent.body()).isEmpty();
	}

	private static <E> String joined(List<ModelEvent> events, Class<E> type, Function<E, String> text) {
		return events.stream().filter(type::isInstance).map(type::cast).map(text).collect(Collectors.joining());
	}

}
