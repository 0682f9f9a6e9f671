package dev.toolcall.model.openai;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;

import dev.toolcall.model.wire.Echo;
import dev.toolcall.model.wire.Json;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ArrayNode;
import tools.jackson.databind.node.ObjectNode;

/**
 * The reasoning of one Chat Completions reply, kept under the names that it came with. No
 * standard covers it, and each server refuses the others' names.
 */
final class ChatReasoning {

	private static final Set<String> JOINED = Set.of("text", "summary", "thinking", "signature");

	private final ObjectNode fields = Json.object();

	private final Map<String, StringBuilder> texts = new LinkedHashMap<>();

	private final Map<String, List<Block>> lists = new LinkedHashMap<>();

	private final StringBuilder thinkingParts = new StringBuilder(0);

	/**
	 * Put what {@link #save} kept back into an assistant's message.
	 */
	static ObjectNode restore(JsonNode data, ObjectNode message, boolean thinkingParts) {
		// Such parts are outside the protocol, and a server
		// in front of Mistral refuses them.
		if (data.has("thinking") && thinkingParts) {
			String text = Json.text(message, "content");
			ArrayNode parts = message.putArray("content");
			parts.addObject().put("type", "thinking").putArray("thinking").add(textPart(Json.text(data, "thinking")));
			if (!text.isEmpty()) {
				parts.add(textPart(text));
			}
		}
		return Json.merge(message, data.path("message"));
	}

	private static ObjectNode textPart(String text) {
		return Json.object().put("type", "text").put("text", text);
	}

	void text(String name, String piece) {
		this.texts.computeIfAbsent(name, (key) -> new StringBuilder()).append(piece);
	}

	void thinkingPart(String piece) {
		this.thinkingParts.append(piece);
	}

	void value(String name, JsonNode value) {
		if (!value.isMissingNode()) {
			Json.merge(this.fields, Json.object().set(name, value));
		}
	}

	/**
	 * Add to a list of blocks, which a stream sends in pieces.
	 * @return the readable text among them
	 */
	String blocks(String name, JsonNode pieces, boolean streamed) {
		StringBuilder readable = new StringBuilder();
		for (JsonNode piece : pieces) {
			List<Block> blocks = this.lists.computeIfAbsent(name, (key) -> new ArrayList<>());
			if (!streamed || blocks.isEmpty() || !blocks.get(blocks.size() - 1).isContinuedBy(piece)) {
				blocks.add(new Block());
			}
			blocks.get(blocks.size() - 1).add(piece);
			readable.append(Json.text(piece, "text")).append(Json.text(piece, "summary"));
		}
		return readable.toString();
	}

	void save(ObjectNode data, long prefix) {
		this.texts.forEach((name, text) -> this.fields.put(name, text.toString()));
		this.lists.forEach((name, blocks) -> {
			ArrayNode list = this.fields.putArray(name);
			blocks.forEach((block) -> list.add(block.toJson()));
			if (list.valueStream().anyMatch(ChatReasoning::isTiedToPrefix)) {
				Echo.sign(data, prefix);
			}
		});
		if (!this.fields.isEmpty()) {
			data.set("message", this.fields);
		}
		if (!this.thinkingParts.isEmpty()) {
			data.put("thinking", this.thinkingParts.toString());
		}
	}

	// A gateway passes Anthropic's signatures on, and with them Anthropic's rule.
	private static boolean isTiedToPrefix(JsonNode block) {
		return Json.text(block, "format").startsWith("anthropic") || Json.text(block, "type").endsWith("thinking");
	}

	private static final class Block {

		private final ObjectNode fields = Json.object();

		private final Map<String, StringBuilder> texts = new HashMap<>();

		boolean isContinuedBy(JsonNode piece) {
			boolean signed = this.texts.containsKey("signature") && !this.texts.get("signature").isEmpty();
			return !piece.has("data") && agrees(piece, "type") && agrees(piece, "index") && agrees(piece, "id")
					&& !(signed && !(Json.text(piece, "text") + Json.text(piece, "thinking")).isEmpty());
		}

		private boolean agrees(JsonNode piece, String name) {
			return !piece.hasNonNull(name) || !this.fields.hasNonNull(name)
					|| piece.get(name).equals(this.fields.get(name));
		}

		void add(JsonNode piece) {
			for (Map.Entry<String, JsonNode> field : piece.properties()) {
				if (JOINED.contains(field.getKey()) && field.getValue().isString()) {
					this.texts.computeIfAbsent(field.getKey(), (key) -> new StringBuilder())
						.append(field.getValue().asString());
				}
				if (!this.fields.hasNonNull(field.getKey())) {
					this.fields.set(field.getKey(), field.getValue());
				}
			}
		}

		ObjectNode toJson() {
			this.texts.forEach((name, text) -> this.fields.put(name, text.toString()));
			return this.fields;
		}

	}

}
