package dev.toolcall.sample.standin;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.stream.Collectors;

import com.github.tomakehurst.wiremock.client.WireMock;
import com.github.tomakehurst.wiremock.extension.ResponseDefinitionTransformerV2;
import com.github.tomakehurst.wiremock.http.ResponseDefinition;
import com.github.tomakehurst.wiremock.stubbing.ServeEvent;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.json.JsonMapper;

/**
 * Sends the {@link Script}'s replies as OpenAI's Chat Completions would, whole or
 * streamed.
 */
final class ChatCompletions implements ResponseDefinitionTransformerV2 {

	private static final JsonMapper JSON = JsonMapper.shared();

	private static final int MILLIS_PER_CHUNK = 25;

	private static final int CHARACTERS_PER_TOKEN = 4;

	@Override
	public String getName() {
		return "chat-completions";
	}

	@Override
	public ResponseDefinition transform(ServeEvent event) {
		if (!event.getWasMatched()) {
			return event.getResponseDefinition();
		}
		String body = event.getRequest().getBodyAsString();
		JsonNode request = JSON.readTree(body);
		Reply reply = new Script(new Prompt(request)).next();
		List<Map<String, Object>> calls = new ArrayList<>();
		reply.calls().forEach((call) -> calls.add(encode(call, calls.size())));
		String finish = calls.isEmpty() ? "stop" : "tool_calls";
		Map<String, Object> message = Map.of("role", "assistant", "content", reply.text(), "tool_calls", calls);
		Map<String, Object> usage = Map.of("prompt_tokens", body.length() / CHARACTERS_PER_TOKEN, "completion_tokens",
				JSON.writeValueAsString(message).length() / CHARACTERS_PER_TOKEN);
		if (!request.path("stream").asBoolean(false)) {
			return WireMock.okJson(completion(Map.of("message", message, "finish_reason", finish), usage)).build();
		}
		List<String> chunks = new ArrayList<>();
		for (String word : reply.text().split("(?<= )", 0)) {
			chunks.add(delta(Map.of("content", word)));
		}
		calls.forEach((call) -> chunks.add(delta(Map.of("tool_calls", List.of(call)))));
		chunks.add(completion(Map.of("delta", Map.of(), "finish_reason", finish), usage));
		chunks.add("[DONE]");
		String events = chunks.stream().map((chunk) -> "data: " + chunk + "\n\n").collect(Collectors.joining());
		return WireMock.okForContentType("text/event-stream", events)
			.withChunkedDribbleDelay(chunks.size(), chunks.size() * MILLIS_PER_CHUNK)
			.build();
	}

	private static Map<String, Object> encode(Reply.Call call, int index) {
		return Map.of("index", index, "id", "call_" + UUID.randomUUID(), "type", "function", "function",
				Map.of("name", call.name(), "arguments", JSON.writeValueAsString(call.arguments())));
	}

	private static String delta(Map<String, Object> delta) {
		return JSON.writeValueAsString(Map.of("choices", List.of(Map.of("delta", delta))));
	}

	private static String completion(Map<String, Object> choice, Map<String, Object> usage) {
		return JSON.writeValueAsString(Map.of("choices", List.of(choice), "usage", usage));
	}

}
