package dev.toolcall.benchmark.soak;

import java.time.Duration;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.UUID;
import java.util.stream.Collectors;
import java.util.stream.Stream;

import dev.toolcall.benchmark.harness.Fault;
import dev.toolcall.benchmark.harness.Script;
import dev.toolcall.benchmark.harness.SoakPart;
import dev.toolcall.benchmark.soak.Endpoints.Answer;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.JsonNode;

/** Posts to the chat endpoint, as a browser does. */
record ChatWay(Endpoints endpoints, Tally tally) implements WayIn {

	/** A run that was left a moment ago keeps its conversation until its tools end. */
	private static final int BUSY = 409;

	private static final List<Integer> PROVIDER_FAILED = List.of(429, 502);

	@Override
	public void call(Script given, @Nullable Duration patience, Random random) {
		// The conversation would keep its limit, and shorten results that the mock
		// checks.
		Script script = (given.fault() == Fault.OVERFLOW) ? given.withFault(Fault.NONE) : given;
		if (random.nextInt(10) == 0) {
			forget(script.variant());
		}
		Answer answer = this.endpoints.send("POST", "/chat", Map.of(), posting(script), patience);
		if (answer == null) {
			this.tally.add(patience != null, SoakPart.CHAT_CANCELLED, script, "no end");
		}
		else if (PROVIDER_FAILED.contains(answer.status()) || parts(answer, "error").findAny().isPresent()) {
			this.tally.add(!script.fault().survivable(), SoakPart.CHAT_FAILED, script, answer);
		}
		else if (answer.status() != BUSY) {
			this.tally.addAnswer(SoakPart.CHAT_ANSWERED, script,
					!answer.streamed() ? answer
							: parts(answer, "text-delta").map((part) -> part.path("delta").asString())
								.collect(Collectors.joining()));
		}
	}

	private static Map<String, Object> posting(Script script) {
		Stream<Map<String, String>> files = Attachments.of(script)
			.stream()
			.map((file) -> Map.of("type", "file", "mediaType", file.type(), "url",
					"data:" + file.type() + ";base64," + Base64.getEncoder().encodeToString(file.bytes())));
		return Map.of("id", conversationId(script.variant()), "message",
				Map.of("id", UUID.randomUUID().toString(), "role", "user", "parts",
						Stream.concat(Stream.of(Map.of("type", "text", "text", script.question())), files).toList()));
	}

	private static Stream<JsonNode> parts(Answer answer, String type) {
		return answer.parts().stream().filter((part) -> part.path("type").asString("").equals(type));
	}

	@Override
	public boolean forget(int variant) {
		Answer answer = this.endpoints.send("DELETE", "/chat/" + conversationId(variant), Map.of(), null, null);
		return answer != null && List.of(204, 404).contains(answer.status());
	}

	private static String conversationId(int variant) {
		return "chat-" + variant;
	}

}
