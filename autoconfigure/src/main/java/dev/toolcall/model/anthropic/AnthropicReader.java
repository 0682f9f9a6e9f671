package dev.toolcall.model.anthropic;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;

import dev.toolcall.model.ModelReply.Finish;
import dev.toolcall.model.ProviderData;
import dev.toolcall.model.wire.Echo;
import dev.toolcall.model.wire.Json;
import dev.toolcall.model.wire.JsonCursor;
import dev.toolcall.model.wire.ProviderError;
import dev.toolcall.model.wire.ReplyBuilder;
import dev.toolcall.model.wire.ReplyBuilder.Progress;
import dev.toolcall.model.wire.ReplyReader;
import dev.toolcall.model.wire.StopReasons;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ArrayNode;
import tools.jackson.databind.node.ObjectNode;

/**
 * Reads a Messages reply. A whole reply, the start of a stream and its closing delta use
 * the same field names, so one method reads all three.
 */
final class AnthropicReader implements ReplyReader {

	/** What a model that declined leaves behind, beside its text. */
	private static final Set<String> WITHDRAWN = Set.of("tool_use", "thinking", "redacted_thinking", "connector_text");

	private final ReplyBuilder reply;

	private final Echo echo;

	private final long prefix;

	private final List<Block> blocks = new ArrayList<>();

	private final Map<Long, Block> byIndex = new HashMap<>();

	private final AnthropicUsage usage = new AnthropicUsage();

	private boolean cutOff;

	AnthropicReader(ReplyBuilder reply, Echo echo, long prefix) {
		this.reply = reply;
		this.echo = echo;
		this.prefix = prefix;
	}

	@Override
	public void whole(JsonCursor json) {
		event(json);
		if (this.reply.reached(Progress.STARTED)) {
			this.reply.reach(Progress.ENDED);
		}
	}

	@Override
	public void event(JsonCursor json) {
		Event event = new Event();
		read(json, event);
		if (event.started != null) {
			this.byIndex.put(event.index, event.started);
		}
		switch (event.type) {
			case "content_block_delta" -> {
				Block block = this.byIndex.computeIfAbsent(event.index, (index) -> unannounced(event.field));
				block.append(event.field, event.piece);
				block.amend(event);
			}
			case "message_start" -> this.reply.reach(Progress.STARTED);
			case "message_stop" ->
				this.reply.reach(this.reply.reached(Progress.STARTED) ? Progress.ENDED : Progress.NOTHING);
			default -> {
				// Pings, and events whose fields have been read already.
			}
		}
	}

	private void read(JsonCursor json, Event event) {
		for (String field = json.firstField(); field != null; field = json.nextField()) {
			switch (field) {
				case "type" -> {
					String type = json.text();
					event.type = (event.depth == 0) ? type : event.type;
				}
				case "index" -> event.index = json.count();
				case "message", "delta" -> {
					event.depth++;
					read(json, event);
					event.depth--;
				}
				case "text", "thinking", "signature", "partial_json" -> {
					event.field = field;
					event.piece = json.text();
				}
				case "content_block" -> event.started = block(json);
				case "content" -> content(json, event);
				case "encrypted_content" -> event.encrypted = json.text();
				case "citation" -> event.citation = json.tree();
				case "id" -> this.reply.id(json);
				case "model" -> this.reply.model(json);
				case "stop_reason" -> stopReason(json.text());
				case "stop_details" -> this.reply.refusal(Json.text(json.tree(), "explanation"));
				case "usage" -> this.reply.usage(this.usage.read(json));
				case "error" -> ProviderError.check(json.tree());
				default -> json.skip();
			}
		}
	}

	private void content(JsonCursor json, Event event) {
		if (!json.isArray()) {
			// The summary of a compaction block.
			event.piece = json.text();
			event.field = event.piece.isEmpty() ? "" : "content";
			return;
		}
		this.reply.reach(Progress.STARTED);
		for (boolean more = json.first(); more; more = json.next()) {
			block(json);
		}
	}

	private Block block(JsonCursor json) {
		ObjectNode node = Json.object();
		String input = "";
		for (String field = json.firstField(); field != null; field = json.nextField()) {
			if (field.equals("input")) {
				// As written: a tree would hide a repeated key.
				input = json.raw();
			}
			else if (!json.isNull()) {
				node.set(field, json.tree());
			}
		}
		return add(node, input);
	}

	private Block unannounced(String field) {
		return add(Json.object().put("type", field.equals("text") ? "text" : "thinking"), "");
	}

	private Block add(ObjectNode node, String input) {
		Block block = new Block(node, input);
		if (block.type.equals("fallback")) {
			withdraw();
			this.reply.handOver(Json.text(node.path("to"), "model"));
		}
		else if (block.type.equals("thinking")) {
			this.reply.reasoningBreak();
		}
		this.blocks.add(block);
		for (String field : List.of("text", "thinking", "signature")) {
			if (node.has(field)) {
				block.append(field, Json.text(node, field));
			}
		}
		return block;
	}

	// The model declined midway, and another goes on from its text alone.
	private void withdraw() {
		Set<String> answered = new HashSet<>();
		this.blocks.forEach((block) -> answered.add(Json.text(block.node, "tool_use_id")));
		this.blocks.removeIf((block) -> WITHDRAWN.contains(block.type)
				|| (block.type.endsWith("_tool_use") && !answered.contains(Json.text(block.node, "id"))));
		this.reply.withdrawCalls();
	}

	private void stopReason(String reason) {
		if (!reason.isEmpty()) {
			this.reply.reach(Progress.SUFFICIENT);
			this.reply.finish(reason);
			this.cutOff = StopReasons.finish(reason) != Finish.COMPLETE && !StopReasons.isPause(reason);
		}
	}

	@Override
	public @Nullable ProviderData finish() {
		ObjectNode data = Json.object();
		ArrayNode list = data.putArray("blocks");
		for (Block block : this.blocks) {
			// The input of a call that was cut off is the server's guess at the rest.
			boolean last = list.size() == this.blocks.size() - 1;
			if (!(this.cutOff && last)) {
				block.takeInitialInput();
			}
			list.add(block.toJson());
			if (block.type.equals("text")) {
				this.reply.cite(block.node.path("citations"));
			}
			if (block.type.endsWith("thinking")) {
				Echo.sign(data, this.prefix);
			}
		}
		boolean plainText = list.isEmpty() || (list.size() == 1 && list.get(0).has("text"));
		return plainText ? null : this.echo.wrap(data);
	}

	private static final class Event {

		private String type = "";

		private int depth;

		private long index;

		private String field = "";

		private String piece = "";

		private String encrypted = "";

		private @Nullable JsonNode citation;

		private @Nullable Block started;

	}

	private final class Block {

		private final ObjectNode node;

		private final String type;

		private final String initialInput;

		private final Map<String, StringBuilder> texts = new LinkedHashMap<>();

		private final ReplyBuilder.@Nullable Call call;

		Block(ObjectNode node, String initialInput) {
			this.node = node;
			this.type = Json.text(node, "type");
			this.initialInput = initialInput;
			this.call = this.type.equals("tool_use")
					? AnthropicReader.this.reply.call().identify(Json.text(node, "id"), Json.text(node, "name")) : null;
		}

		void append(String field, String piece) {
			if (this.call != null) {
				this.call.append(piece);
				return;
			}
			if (!field.isEmpty()) {
				this.texts.computeIfAbsent(field, (key) -> new StringBuilder()).append(piece);
			}
			if (field.equals("text")) {
				AnthropicReader.this.reply.text(piece);
			}
			else if (field.equals("thinking")) {
				AnthropicReader.this.reply.reasoning(piece);
			}
		}

		void amend(Event event) {
			if (event.citation != null) {
				ArrayNode sources = (this.node.get("citations") instanceof ArrayNode list) ? list
						: this.node.putArray("citations");
				sources.add(event.citation);
			}
			if (!event.encrypted.isEmpty()) {
				this.node.put("encrypted_content", event.encrypted);
			}
		}

		void takeInitialInput() {
			if (this.call != null && this.call.arguments().isEmpty()) {
				this.call.append(this.initialInput);
			}
		}

		ObjectNode toJson() {
			StringBuilder input = this.texts.remove("partial_json");
			this.texts.forEach((field, text) -> this.node.put(field, text.toString()));
			if (this.call == null && !this.initialInput.isEmpty()) {
				boolean pieces = input != null && !input.isEmpty();
				this.node.set("input",
						Json.parse(Json.sendableArguments(pieces ? String.valueOf(input) : this.initialInput)));
			}
			return this.node;
		}

	}

}
