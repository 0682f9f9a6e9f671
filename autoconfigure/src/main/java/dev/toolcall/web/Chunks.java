package dev.toolcall.web;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

import dev.toolcall.concurrent.Ids;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ObjectNode;

/**
 * The chunks of a stream from which the client makes a given part of a message.
 */
final class Chunks {

	private Chunks() {
	}

	static ObjectNode start(String messageId) {
		return UiJson.typed("start").put("messageId", messageId);
	}

	static ObjectNode finish(String reason) {
		return UiJson.typed("finish").put("finishReason", reason);
	}

	/** Return all the chunks of a step's start, a text or a call. */
	static List<ObjectNode> of(ObjectNode part) {
		return switch (part.path("type").stringValue()) {
			case "step-start" -> List.of(UiJson.typed("start-step"));
			case "text" -> text(part.path("text").stringValue());
			default -> call(part);
		};
	}

	static List<ObjectNode> text(String text) {
		String id = Ids.next();
		return List.of(UiJson.typed("text-start").put("id", id),
				UiJson.typed("text-delta").put("id", id).put("delta", text), UiJson.typed("text-end").put("id", id));
	}

	static ObjectNode input(ObjectNode call) {
		return about(call, "tool-input-available", "input", "providerExecuted").put("toolName",
				call.path("type").stringValue().substring(CallParts.PREFIX.length()));
	}

	/** Return the chunks that end a call, which must have ended. */
	static List<ObjectNode> output(ObjectNode call) {
		ObjectNode output = about(call, CallParts.PREFIX + call.path("state").stringValue(), "output", "errorText",
				"toolMetadata");
		JsonNode denial = call.get("approval");
		// The client's own check refuses a denied call whose approval does not say so.
		return (denial == null) ? List.of(output) : List.of(
				UiJson.typed("tool-approval-response").set("approvalId", denial.get("id")).put("approved", false),
				output);
	}

	private static List<ObjectNode> call(ObjectNode call) {
		List<ObjectNode> chunks = new ArrayList<>(List.of(input(call)));
		JsonNode approval = call.get("approval");
		if (approval != null) {
			chunks.add(about(call, "tool-approval-request").set("approvalId", approval.get("id"))
				.set("reason", approval.get("requestReason"))
				.set("approvalDescriptor", approval.get("descriptor"))
				.removeNulls());
		}
		if (call.path("state").stringValue().startsWith("output-")) {
			chunks.addAll(output(call));
		}
		return chunks;
	}

	/** The client refuses a null, so what a call lacks is left out. */
	private static ObjectNode about(ObjectNode call, String type, String... fields) {
		ObjectNode chunk = UiJson.typed(type).set("toolCallId", call.get("toolCallId"));
		Stream.of(fields).filter(call::has).forEach((field) -> chunk.set(field, call.get(field)));
		return chunk;
	}

}
