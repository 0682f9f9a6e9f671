package dev.toolcall.benchmark.mock;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;

import dev.toolcall.benchmark.harness.Call;

/** OpenAI's Chat Completions. */
final class ChatCompletions implements Dialect {

	private static final String USAGE = ",\"usage\":{\"prompt_tokens\":900,\"completion_tokens\":30,\"total_tokens\":930}";

	@Override
	public String whole(List<Call> calls, String text) {
		String content = calls.isEmpty() ? Dialect.quote(text)
				: calls.stream()
					.map((call) -> "{" + fields(call, call.arguments()) + "}")
					.collect(Collectors.joining(",", "null,\"tool_calls\":[", "]"));
		return completion("chat.completion",
				choice("\"message\":{\"role\":\"assistant\",\"content\":" + content + "}", finish(calls)), USAGE);
	}

	@Override
	public List<String> events(List<Call> calls, List<String> text) {
		List<String> events = new ArrayList<>();
		events.add(delta("\"role\":\"assistant\",\"content\":\"\"", "null"));
		text.forEach((piece) -> events.add(delta("\"content\":" + Dialect.quote(piece), "null")));
		for (int i = 0; i < calls.size(); i++) {
			String start = "\"tool_calls\":[{\"index\":" + i + ",";
			events.add(delta(start + fields(calls.get(i), "") + "}]", "null"));
			Dialect.pieces(calls.get(i))
				.forEach((piece) -> events.add(delta(start + "\"function\":{\"arguments\":" + piece + "}}]", "null")));
		}
		events.add(delta("", finish(calls)));
		events.add("data: " + completion("chat.completion.chunk", "", USAGE));
		events.add("data: [DONE]");
		return events;
	}

	private static String fields(Call call, String arguments) {
		return "\"id\":\"%s\",\"type\":\"function\",\"function\":{\"name\":\"%s\",\"arguments\":%s}"
			.formatted(call.id(), call.name(), Dialect.quote(arguments));
	}

	private static String finish(List<Call> calls) {
		return calls.isEmpty() ? "\"stop\"" : "\"tool_calls\"";
	}

	private static String delta(String fields, String finish) {
		return "data: " + completion("chat.completion.chunk", choice("\"delta\":{" + fields + "}", finish), "");
	}

	private static String choice(String content, String finish) {
		return "{\"index\":0," + content + ",\"finish_reason\":" + finish + "}";
	}

	private static String completion(String object, String choice, String usage) {
		return "{\"id\":\"chatcmpl-1\",\"object\":\"%s\",\"created\":1700000000,\"model\":\"mock\",\"choices\":[%s]%s}"
			.formatted(object, choice, usage);
	}

}
