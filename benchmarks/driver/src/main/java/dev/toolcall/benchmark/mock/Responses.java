package dev.toolcall.benchmark.mock;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;

import dev.toolcall.benchmark.harness.Call;

/** OpenAI's Responses. */
final class Responses implements Dialect {

	@Override
	public String whole(List<Call> calls, String text) {
		return response("completed", calls.isEmpty() ? message(text)
				: calls.stream().map((call) -> item(call, call.arguments())).collect(Collectors.joining(",")));
	}

	@Override
	public List<String> events(List<Call> calls, List<String> text) {
		String answer = String.join("", text);
		List<String> events = new ArrayList<>();
		events.add(Dialect.typed("response.created", "\"response\":" + response("in_progress", "")));
		if (calls.isEmpty()) {
			String at = "\"item_id\":\"msg_1\",\"output_index\":0,\"content_index\":0,";
			events.add(output("added", 0, message("")));
			text.forEach((piece) -> events
				.add(Dialect.typed("response.output_text.delta", at + "\"delta\":" + Dialect.quote(piece))));
			events.add(Dialect.typed("response.output_text.done", at + "\"text\":" + Dialect.quote(answer)));
			events.add(output("done", 0, message(answer)));
		}
		for (int i = 0; i < calls.size(); i++) {
			Call call = calls.get(i);
			String at = "\"item_id\":\"fc_" + call.id() + "\",\"output_index\":" + i + ",";
			events.add(output("added", i, item(call, "")));
			Dialect.pieces(call)
				.forEach((piece) -> events
					.add(Dialect.typed("response.function_call_arguments.delta", at + "\"delta\":" + piece)));
			events.add(Dialect.typed("response.function_call_arguments.done",
					at + "\"arguments\":" + Dialect.quote(call.arguments())));
			events.add(output("done", i, item(call, call.arguments())));
		}
		events.add(Dialect.typed("response.completed", "\"response\":" + whole(calls, answer)));
		return events;
	}

	private static String output(String stage, int index, String item) {
		return Dialect.typed("response.output_item." + stage, "\"output_index\":" + index + ",\"item\":" + item);
	}

	private static String message(String text) {
		String content = text.isEmpty() ? ""
				: "{\"type\":\"output_text\",\"annotations\":[],\"text\":" + Dialect.quote(text) + "}";
		return "{\"id\":\"msg_1\",\"type\":\"message\",\"role\":\"assistant\",\"content\":[" + content + "]}";
	}

	private static String item(Call call, String arguments) {
		return "{\"id\":\"fc_%s\",\"type\":\"function_call\",\"call_id\":\"%s\",\"name\":\"%s\",\"arguments\":%s}"
			.formatted(call.id(), call.id(), call.name(), Dialect.quote(arguments));
	}

	private static String response(String status, String output) {
		String usage = output.isEmpty() ? "null" : "{\"input_tokens\":900,\"output_tokens\":30,\"total_tokens\":930}";
		return "{\"id\":\"resp_1\",\"object\":\"response\",\"model\":\"mock\",\"status\":\"%s\",\"output\":[%s],\"usage\":%s}"
			.formatted(status, output, usage);
	}

}
