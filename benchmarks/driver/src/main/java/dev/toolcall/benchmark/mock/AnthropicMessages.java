package dev.toolcall.benchmark.mock;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;

import dev.toolcall.benchmark.harness.Call;

/** Anthropic's Messages. */
final class AnthropicMessages implements Dialect {

	@Override
	public String whole(List<Call> calls, String text) {
		return message(
				calls.isEmpty() ? text(text)
						: calls.stream().map((call) -> use(call, call.arguments())).collect(Collectors.joining(",")),
				stop(calls));
	}

	@Override
	public List<String> events(List<Call> calls, List<String> text) {
		List<String> events = new ArrayList<>();
		events.add(Dialect.typed("message_start", "\"message\":" + message("", "null")));
		if (calls.isEmpty()) {
			block(events, 0, text(""), "\"text_delta\",\"text\":", text.stream().map(Dialect::quote).toList());
		}
		for (int i = 0; i < calls.size(); i++) {
			block(events, i, use(calls.get(i), "{}"), "\"input_json_delta\",\"partial_json\":",
					Dialect.pieces(calls.get(i)));
		}
		events.add(Dialect.typed("message_delta",
				"\"delta\":{\"stop_reason\":" + stop(calls) + "},\"usage\":{\"output_tokens\":30}"));
		events.add(Dialect.typed("message_stop", ""));
		return events;
	}

	private static void block(List<String> events, int index, String start, String delta, List<String> pieces) {
		String at = "\"index\":" + index;
		events.add(Dialect.typed("content_block_start", at + ",\"content_block\":" + start));
		pieces.forEach((piece) -> events
			.add(Dialect.typed("content_block_delta", at + ",\"delta\":{\"type\":" + delta + piece + "}")));
		events.add(Dialect.typed("content_block_stop", at));
	}

	private static String text(String text) {
		return "{\"type\":\"text\",\"text\":" + Dialect.quote(text) + "}";
	}

	private static String use(Call call, String input) {
		return "{\"type\":\"tool_use\",\"id\":\"%s\",\"name\":\"%s\",\"input\":%s}".formatted(call.id(), call.name(),
				input);
	}

	private static String stop(List<Call> calls) {
		return calls.isEmpty() ? "\"end_turn\"" : "\"tool_use\"";
	}

	private static String message(String content, String stop) {
		return "{\"id\":\"msg_1\",\"type\":\"message\",\"role\":\"assistant\",\"model\":\"mock\",\"content\":["
				+ content + "],\"stop_reason\":" + stop + ",\"usage\":{\"input_tokens\":900,\"output_tokens\":30}}";
	}

}
