package dev.toolcall.benchmark.mock;

import java.util.List;
import java.util.stream.IntStream;

import dev.toolcall.benchmark.harness.Call;
import tools.jackson.core.json.JsonWriteFeature;
import tools.jackson.databind.json.JsonMapper;

/** Writes replies in one protocol. A reply has either calls or text. */
interface Dialect {

	/** The characters of arguments in one event. */
	int PIECE = 20;

	String whole(List<Call> calls, String text);

	List<String> events(List<Call> calls, List<String> text);

	static String quote(String text) {
		return JsonMapper.shared().writer().with(JsonWriteFeature.ESCAPE_NON_ASCII).writeValueAsString(text);
	}

	/** Return the call's arguments, as quoted pieces. */
	static List<String> pieces(Call call) {
		String arguments = call.arguments();
		return IntStream.iterate(0, (at) -> at < arguments.length(), (at) -> at + PIECE)
			.mapToObj((at) -> quote(arguments.substring(at, Math.min(at + PIECE, arguments.length()))))
			.toList();
	}

	/** Return an event that names its type twice, as Responses and Anthropic's do. */
	static String typed(String type, String fields) {
		return "event: " + type + "\ndata: {\"type\":\"" + type + "\"" + (fields.isEmpty() ? "" : ",") + fields + "}";
	}

}
