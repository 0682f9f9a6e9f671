package dev.toolcall.model.openai;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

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
import tools.jackson.databind.node.MissingNode;
import tools.jackson.databind.node.ObjectNode;

/**
 * Reads a Responses reply. Deltas are passed on as they come, but the finished items have
 * the last word, since some servers send no deltas and others no final list. Commentary
 * is never the answer: it is the text beside the calls if a call follows, and otherwise
 * reasoning.
 */
final class ResponsesReader implements ReplyReader {

	/** The items that a client must answer, unless the server ran them itself. */
	private static final Set<String> FOR_CLIENTS = Set.of("custom_tool_call", "shell_call", "local_shell_call",
			"apply_patch_call", "computer_call", "mcp_approval_request");

	private final ReplyBuilder reply;

	private final Echo echo;

	private final List<Item> items = new ArrayList<>();

	private final Map<Long, Item> byIndex = new HashMap<>();

	/** Commentary, until what follows shows what it is. */
	private final StringBuilder commentary = new StringBuilder(0);

	private boolean sawCall;

	private boolean sawReasoningDelta;

	private boolean lateCommentary;

	ResponsesReader(ReplyBuilder reply, Echo echo) {
		this.reply = reply;
		this.echo = echo;
	}

	/** Return the text of the reply that had this provider data. */
	static String textOf(JsonNode data) {
		return data.has("text") ? Json.text(data, "text") : join(data.path("items").valueStream());
	}

	private static String join(Stream<JsonNode> items) {
		return items.filter((item) -> Json.text(item, "type").equals("message"))
			.map((item) -> contentOf(item, "text"))
			.collect(Collectors.joining());
	}

	private static boolean isCommentary(JsonNode item) {
		return Json.text(item, "phase").equals("commentary");
	}

	private static String contentOf(JsonNode message, String field) {
		StringBuilder text = new StringBuilder(field.equals("text") ? Json.text(message, "content") : "");
		message.path("content").forEach((part) -> text.append(Json.text(part, field)));
		return text.toString();
	}

	@Override
	public void whole(JsonCursor json) {
		response(json, "");
	}

	@Override
	public void event(JsonCursor json) {
		Event event = new Event();
		for (String field = json.firstField(); field != null; field = json.nextField()) {
			switch (field) {
				case "type" -> event.type = json.text();
				case "delta", "arguments" -> event.text = json.raw();
				case "output_index" -> event.index = json.count();
				case "item_id" -> event.itemId = json.text();
				case "item", "response" -> {
					// These two repeat the request's tools, and tell nothing new.
					if (event.type.equals("response.created") || event.type.equals("response.in_progress")) {
						json.skip();
					}
					else {
						event.payload = json.raw();
					}
				}
				case "code" -> event.code = json.text();
				case "message" -> event.message = json.text();
				case "error" -> ProviderError.check(json.tree());
				default -> json.skip();
			}
		}
		if (event.type.startsWith("response.")) {
			this.reply.reach(Progress.STARTED);
		}
		apply(event);
	}

	private void apply(Event event) {
		switch (event.type) {
			case "response.output_text.delta" -> open(event, "message").text(event.text);
			case "response.refusal.delta" -> open(event, "message").refusal(event.text);
			case "response.reasoning_text.delta", "response.reasoning_summary_text.delta",
					"response.reasoning.delta" -> {
				this.sawReasoningDelta = true;
				this.reply.reasoning(event.text);
			}
			case "response.reasoning_summary_part.added" -> this.reply.reasoningBreak();
			case "response.function_call_arguments.delta" -> open(event, "function_call").call().append(event.text);
			case "response.function_call_arguments.done" -> open(event, "function_call").call().complete(event.text);
			case "response.output_item.added", "response.output_item.done" -> {
				JsonNode node = Json.parse(event.payload);
				boolean added = event.type.endsWith("added");
				event.itemId = Json.text(node, "id");
				String type = Json.text(node, "type");
				(added ? add(event.index, type) : open(event, type)).update(node, !added);
			}
			case "response.completed", "response.done", "response.incomplete", "response.failed" -> {
				try (JsonCursor response = JsonCursor.of(event.payload.isEmpty() ? "{}" : event.payload)) {
					response(response, event.type.substring("response.".length()));
				}
			}
			case "error", "response.error" ->
				throw new ProviderError(Json.object().put("code", event.code).put("message", event.message));
			default -> {
				// The other events repeat what these tell.
			}
		}
	}

	private Item add(long index, String type) {
		Item item = new Item(type);
		this.items.add(item);
		this.byIndex.put(index, item);
		return item;
	}

	/**
	 * Find the unfinished item that an event is about: by its index, as ids may change
	 * from event to event, and by its id where the index is absent or shared.
	 */
	private Item open(Event event, String type) {
		Item item = this.byIndex.get(event.index);
		boolean fits = item != null && item.isOpen(type);
		if (!event.itemId.isEmpty() && (item == null || !fits || !item.id.equals(event.itemId))) {
			for (Item other : this.items) {
				if (other.isOpen(type) && other.id.equals(event.itemId)) {
					return other;
				}
			}
		}
		if (item != null && (fits || (item.type.equals(type) && !item.id.isEmpty() && item.id.equals(event.itemId)))) {
			return item;
		}
		return add(event.index, type);
	}

	private void response(JsonCursor json, String ending) {
		String status = ending;
		JsonNode output = MissingNode.getInstance();
		String reason = "";
		for (String field = json.firstField(); field != null; field = json.nextField()) {
			switch (field) {
				case "id" -> this.reply.id(json);
				case "model" -> this.reply.model(json);
				case "status" -> {
					String stated = json.text();
					status = (stated.isEmpty() || ending.equals("failed") || ending.equals("incomplete")) ? status
							: stated;
				}
				case "output" -> output = json.tree();
				case "incomplete_details" -> reason = Json.text(json.tree(), "reason");
				case "usage" -> this.reply.usage(OpenAiUsage.read(json));
				case "error" -> ProviderError.check(json.tree());
				default -> json.skip();
			}
		}
		if (StopReasons.isFailure(status)) {
			throw ProviderError.abandoned(status);
		}
		this.reply.finish(reason);
		this.reply.finish(status);
		if (output.isArray() || !ending.isEmpty()) {
			takeMissing(output);
			this.reply.reach(Progress.ENDED);
		}
	}

	// The final list is matched to the streamed items by type and order.
	private void takeMissing(JsonNode output) {
		Map<String, Deque<Item>> streamed = new HashMap<>();
		this.items.forEach((item) -> streamed.computeIfAbsent(item.type, (type) -> new ArrayDeque<>()).add(item));
		int position = 0;
		for (JsonNode node : output) {
			String type = Json.text(node, "type");
			Item item = streamed.containsKey(type) ? streamed.get(type).poll() : null;
			if (item == null) {
				item = new Item(type);
				boolean lateCall = type.equals("function_call");
				this.items.add(lateCall ? this.items.size() : Math.min(position, this.items.size()), item);
			}
			if (item.node == null) {
				item.update(node, true);
			}
			position++;
		}
	}

	private void settleCommentary() {
		if (this.commentary.isEmpty()) {
			return;
		}
		if (this.sawCall) {
			this.reply.text(this.commentary.toString());
		}
		else {
			this.reply.reasoningBreak();
			this.reply.reasoning(this.commentary.toString());
		}
		this.commentary.setLength(0);
	}

	@Override
	public @Nullable ProviderData finish() {
		settleCommentary();
		ObjectNode data = Json.object();
		ArrayNode finished = data.putArray("items");
		for (Item item : this.items) {
			if (item.node == null) {
				return null;
			}
			finished.add(item.node);
		}
		if (this.lateCommentary && !this.sawCall) {
			this.reply.restateText(join(finished.valueStream().filter((item) -> !isCommentary(item))));
		}
		String text = this.reply.endText();
		if (!text.equals(textOf(data))) {
			data.put("text", text);
		}
		for (JsonNode item : finished) {
			if (awaitsClient(item, finished)) {
				this.reply.awaits(Json.text(item, "type"));
				// Sent back with no answer, it would be refused.
				return null;
			}
		}
		return finished.isEmpty() ? null : this.echo.wrap(data);
	}

	private static boolean awaitsClient(JsonNode item, JsonNode all) {
		String type = Json.text(item, "type");
		return (FOR_CLIENTS.contains(type) || (type.endsWith("_call") && Json.text(item, "execution").equals("client")))
				&& all.valueStream()
					.noneMatch((other) -> Json.text(other, "type").endsWith("_output")
							&& other.path("call_id").equals(item.path("call_id")));
	}

	private static final class Event {

		private String type = "";

		private long index = -1;

		private String itemId = "";

		private String text = "";

		private String payload = "";

		private String code = "";

		private String message = "";

	}

	private final class Item {

		private final String type;

		private String id = "";

		private @Nullable JsonNode node;

		private ReplyBuilder.@Nullable Call call;

		private boolean comments;

		private int textLength;

		private int refusalLength;

		Item(String type) {
			this.type = type;
		}

		boolean isOpen(String type) {
			return this.node == null && this.type.equals(type);
		}

		ReplyBuilder.Call call() {
			if (this.call == null) {
				ResponsesReader.this.sawCall = true;
				settleCommentary();
				this.call = ResponsesReader.this.reply.call();
			}
			return this.call;
		}

		void text(String piece) {
			this.textLength += piece.length();
			if (this.comments) {
				ResponsesReader.this.commentary.append(piece);
			}
			else {
				settleCommentary();
				ResponsesReader.this.reply.text(piece);
			}
		}

		void refusal(String piece) {
			this.refusalLength += piece.length();
			ResponsesReader.this.reply.refusal(piece);
		}

		void update(JsonNode item, boolean done) {
			this.id = Json.text(item, "id");
			if (isCommentary(item) && !this.comments) {
				this.comments = true;
				ResponsesReader.this.lateCommentary |= this.textLength > 0;
			}
			if (this.type.equals("function_call")) {
				call().identify(Json.text(item, "call_id"), Json.text(item, "name"));
			}
			if (!done) {
				return;
			}
			this.node = item;
			if (this.type.equals("function_call")) {
				ResponsesReader.this.reply.finish(Json.text(item, "status"));
				JsonNode arguments = item.path("arguments");
				call().complete(arguments.isContainer() ? Json.write(arguments) : Json.text(item, "arguments"));
			}
			else if (this.type.equals("message")) {
				text(rest(contentOf(item, "text"), this.textLength));
				refusal(rest(contentOf(item, "refusal"), this.refusalLength));
				item.path("content").forEach((part) -> ResponsesReader.this.reply.cite(part.path("annotations")));
			}
			else if (this.type.equals("reasoning") && !ResponsesReader.this.sawReasoningDelta) {
				item.path(item.path("content").isEmpty() ? "summary" : "content").forEach(this::think);
			}
		}

		private void think(JsonNode part) {
			ResponsesReader.this.reply.reasoningBreak();
			ResponsesReader.this.reply.reasoning(Json.text(part, "text"));
		}

		private static String rest(String whole, int known) {
			return whole.substring(Math.min(known, whole.length()));
		}

	}

}
