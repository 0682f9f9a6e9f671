package dev.toolcall.bridge;

import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;

import dev.toolcall.model.ModelReply.Finish;
import dev.toolcall.model.ToolCall;
import dev.toolcall.model.openai.OpenAiTools;
import dev.toolcall.model.provider.Profiles;
import dev.toolcall.model.wire.CallIds;
import dev.toolcall.model.wire.Json;
import dev.toolcall.model.wire.StopReasons;
import dev.toolcall.tool.ToolResult;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ArrayNode;
import tools.jackson.databind.node.ObjectNode;

import org.springframework.util.Assert;

/**
 * A reply that another client fetched, or the part of one that the application passed on.
 */
final class ClientReply {

	private final Shape shape;

	/** What the model said, as it goes back. */
	private final ArrayNode said;

	/** The calls within it. */
	private final List<ObjectNode> nodes;

	private final boolean whole;

	private ClientReply(Shape shape, ArrayNode said, Stream<JsonNode> calls, boolean whole) {
		this.shape = shape;
		this.said = said;
		this.nodes = calls.filter((call) -> call.isObject() && !isCustom(call)).map(ObjectNode.class::cast).toList();
		this.whole = whole;
	}

	static ClientReply parse(String json) {
		JsonNode root = Json.parse(json);
		if (root.isObject() && (isChatCall(root) || Json.text(root, "type").equals("function_call"))) {
			root = Json.array().add(root);
		}
		if (root instanceof ArrayNode list) {
			return isChatCall(list.path(0)) ? ofMessage(Json.object().set("tool_calls", list), true)
					: ofItems(list, true);
		}
		if (root.path("output") instanceof ArrayNode items) {
			return ofItems(items, isWhole(root, "status"));
		}
		JsonNode choice = root.has("choices") ? root.path("choices").path(0) : root;
		JsonNode message = choice.path("message").isObject() ? choice.path("message") : choice;
		if (message instanceof ObjectNode object
				&& Stream.of("role", "content", "tool_calls", "function_call").anyMatch(object::has)) {
			return ofMessage(object, isWhole(choice, "finish_reason") && isWhole(choice, "native_finish_reason"));
		}
		throw new IllegalArgumentException("The text is "
				+ (root.isMissingNode() ? "not JSON"
						: root.hasNonNull("error") ? "a provider's error" : "not a model's reply")
				+ ". Pass a whole Chat Completions or Responses reply, or its message.");
	}

	private static boolean isChatCall(JsonNode node) {
		return node.has("function") || isCustom(node);
	}

	// The application offered such a tool itself, and answers it too.
	private static boolean isCustom(JsonNode call) {
		return Json.text(call, "type").equals("custom") || (call.hasNonNull("custom") && !call.hasNonNull("function"));
	}

	private static boolean isWhole(JsonNode node, String field) {
		String reason = Json.text(node, field);
		return StopReasons.finish(reason) == Finish.COMPLETE && !StopReasons.isFailure(reason);
	}

	private static ClientReply ofItems(ArrayNode items, boolean whole) {
		List<JsonNode> calls = items.valueStream()
			.filter((item) -> Json.text(item, "type").equals("function_call"))
			.toList();
		return new ClientReply(Shape.RESPONSES, items, calls.stream(),
				whole && calls.stream().allMatch((call) -> isWhole(call, "status")));
	}

	private static ClientReply ofMessage(ObjectNode message, boolean whole) {
		// Servers write nulls and empty lists that they refuse to be sent.
		message.removeIf((value) -> value.isNull() || (value.isArray() && value.isEmpty())).put("role", "assistant");
		ArrayNode said = Json.array().add(message);
		if (message.has("tool_calls")) {
			return new ClientReply(Shape.TOOL_CALLS, said, message.path("tool_calls").valueStream(), whole);
		}
		message.putIfAbsent("content", message.has("function_call") ? message.nullNode() : Json.string(""));
		return new ClientReply(Shape.FUNCTION_CALL, said, Stream.of(message.path("function_call")), whole);
	}

	boolean isWhole() {
		return this.whole;
	}

	List<ToolCall> calls() {
		Set<String> used = new HashSet<>();
		List<ToolCall> calls = new ArrayList<>();
		for (ObjectNode node : this.nodes) {
			String id = Json.text(node, (this.shape == Shape.RESPONSES) ? "call_id" : "id");
			JsonNode function = function(node);
			JsonNode arguments = function.path("arguments");
			calls.add(new ToolCall((id.isBlank() || !used.add(id)) ? CallIds.invent() : id, Json.text(function, "name"),
					arguments.isContainer() ? Json.write(arguments) : arguments.asString("")));
		}
		return calls;
	}

	private static ObjectNode function(ObjectNode call) {
		return (call.get("function") instanceof ObjectNode function) ? function : call;
	}

	ArrayNode followUp(List<ToolResult> results) {
		Assert.isTrue(
				calls().stream().map(ToolCall::name).toList().equals(results.stream().map(ToolResult::name).toList()),
				"The results are not those of this reply's calls. Pass what execute returned for the same reply.");
		for (int i = 0; i < results.size(); i++) {
			ToolResult result = results.get(i);
			ObjectNode call = this.nodes.get(i);
			function(call).put("name", sendableName(result))
				.put("arguments", Json.sendableArguments(result.arguments()));
			this.said.add(answer(call, result));
		}
		return this.said;
	}

	private static String sendableName(ToolResult result) {
		return OpenAiTools.callName(result.name(), Profiles.OPENAI);
	}

	private ObjectNode answer(ObjectNode call, ToolResult result) {
		ObjectNode answer = Json.object();
		return switch (this.shape) {
			case TOOL_CALLS -> {
				call.put("id", result.callId()).put("type", "function");
				yield answer.put("role", "tool")
					.put("tool_call_id", result.callId())
					.put("content", result.contentAlone());
			}
			case FUNCTION_CALL ->
				answer.put("role", "function").put("name", sendableName(result)).put("content", result.contentAlone());
			case RESPONSES -> {
				call.put("call_id", result.callId());
				yield answer.put("type", "function_call_output")
					.put("call_id", result.callId())
					.put("output", result.contentAlone());
			}
		};
	}

	private enum Shape {

		TOOL_CALLS, FUNCTION_CALL, RESPONSES

	}

}
