package dev.toolcall.benchmark.floor;

import java.util.ArrayList;
import java.util.List;

import dev.toolcall.benchmark.harness.Call;
import dev.toolcall.benchmark.harness.Forecast;
import dev.toolcall.benchmark.harness.Script;
import dev.toolcall.benchmark.harness.ToolBox;
import tools.jackson.databind.json.JsonMapper;
import tools.jackson.databind.node.ArrayNode;
import tools.jackson.databind.node.ObjectNode;

/** Writes the request bodies that a library would send for a script. */
final class Requests {

	private Requests() {
	}

	static List<byte[]> of(Script script) {
		JsonMapper json = JsonMapper.shared();
		ObjectNode body = json.createObjectNode().put("model", "mock").put("stream", script.streamed());
		ArrayNode tools = body.putArray("tools");
		for (int tool = 0; tool < script.tools(); tool++) {
			describe(tool, tools.addObject().put("type", "function").putObject("function"));
		}
		ArrayNode messages = body.putArray("messages");
		for (String text : script.earlierMessages()) {
			String role = (messages.size() % 2 == 0) ? "user" : "assistant";
			messages.addObject().put("role", role).put("content", text);
		}
		messages.addObject().put("role", "user").put("content", script.question());
		List<byte[]> bodies = new ArrayList<>();
		bodies.add(json.writeValueAsBytes(body));
		for (List<Call> calls : script.calls()) {
			ArrayNode made = messages.addObject().put("role", "assistant").putArray("tool_calls");
			for (Call call : calls) {
				made.addObject()
					.put("id", call.id())
					.put("type", "function")
					.putObject("function")
					.put("name", call.name())
					.put("arguments", call.arguments());
				messages.addObject()
					.put("role", "tool")
					.put("tool_call_id", call.id())
					.put("content", json.writeValueAsString(new Forecast(call.proof(), call.days())));
			}
			bodies.add(json.writeValueAsBytes(body));
		}
		return bodies;
	}

	private static void describe(int tool, ObjectNode function) {
		ObjectNode schema = function.put("name", ToolBox.name(tool))
			.put("description", ToolBox.DESCRIPTION)
			.putObject("parameters")
			.put("type", "object");
		ObjectNode properties = schema.putObject("properties");
		properties.putObject("city").put("type", "string").put("description", ToolBox.CITY);
		properties.putObject("days").put("type", "integer").put("description", ToolBox.DAYS);
		properties.putObject("unit").put("type", "string").put("description", ToolBox.UNIT);
		schema.putArray("required").add("city").add("days").add("unit");
	}

}
