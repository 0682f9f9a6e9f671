package dev.toolcall.model.openai;

import java.util.HashMap;
import java.util.Map;

import dev.toolcall.model.ProviderData;
import dev.toolcall.model.Usage;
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
 * Reads a Chat Completions reply. A chunk has the shape of a whole reply, with a delta in
 * place of the message.
 */
final class ChatCompletionsReader implements ReplyReader {

	private final ReplyBuilder reply;

	private final Echo echo;

	private final long prefix;

	private final ChatCalls calls;

	private final ChatReasoning reasoning = new ChatReasoning();

	private final StringBuilder transcript = new StringBuilder(0);

	private boolean streamed;

	private boolean sawMessage;

	private boolean sawUsage;

	private boolean sawContent;

	private String spare = "";

	private String thought = "";

	private String addresses = "";

	private String pages = "";

	private @Nullable JsonNode error;

	ChatCompletionsReader(ReplyBuilder reply, Echo echo, long prefix) {
		this.reply = reply;
		this.echo = echo;
		this.prefix = prefix;
		this.calls = new ChatCalls(reply);
	}

	@Override
	public void whole(JsonCursor json) {
		completion(json);
		done();
	}

	@Override
	public void event(JsonCursor json) {
		this.streamed = true;
		completion(json);
	}

	@Override
	public void done() {
		if (this.reply.reached(Progress.STARTED)) {
			this.reply.reach(Progress.ENDED);
		}
	}

	private void completion(JsonCursor json) {
		boolean hasChoices = false;
		ObjectNode loose = null;
		for (String field = json.firstField(); field != null; field = json.nextField()) {
			switch (field) {
				case "id" -> this.reply.id(json);
				case "model" -> this.reply.model(json);
				case "choices" -> {
					hasChoices = true;
					for (boolean more = json.first(); more; more = json.next()) {
						choice(json);
					}
				}
				case "usage" -> this.sawUsage |= usage(json);
				case "citations" -> this.addresses = latest(this.addresses, json);
				case "search_results" -> this.pages = latest(this.pages, json);
				case "x_groq" -> nestedUsage(json);
				case "message", "detail", "type", "code" ->
					loose = ((loose != null) ? loose : Json.object()).set(field, json.tree());
				case "error" -> ProviderError.check(json.tree());
				default -> json.skip();
			}
		}
		if (!hasChoices && loose != null && isError(loose)) {
			// An error that is not wrapped in a field of that name.
			throw new ProviderError(loose);
		}
		if (this.error != null) {
			throw new ProviderError(this.error);
		}
	}

	// A stream repeats these lists in every chunk.
	private static String latest(String known, JsonCursor json) {
		String list = json.raw();
		return (list.length() > "[]".length()) ? list : known;
	}

	private static boolean isError(ObjectNode fields) {
		// A message that is an object, with no type or code, is another protocol's reply.
		return fields.path("message").isString() || fields.hasNonNull("detail")
				|| (fields.hasNonNull("message") && fields.size() > 1);
	}

	private boolean usage(JsonCursor json) {
		Usage usage = json.isNull() ? Usage.NONE : OpenAiUsage.read(json);
		if (usage.totalTokens() > 0) {
			this.reply.usage(usage);
		}
		return usage.totalTokens() > 0;
	}

	private void nestedUsage(JsonCursor json) {
		for (String field = json.firstField(); field != null; field = json.nextField()) {
			if (field.equals("usage") && !this.sawUsage) {
				usage(json);
			}
			else if (field.equals("error")) {
				ProviderError.check(json.tree());
			}
			else {
				json.skip();
			}
		}
	}

	private void choice(JsonCursor json) {
		for (String field = json.firstField(); field != null; field = json.nextField()) {
			switch (field) {
				case "delta", "message" -> deltaOrMessage(json, field.equals("delta"));
				case "finish_reason", "native_finish_reason" -> finishReason(json.text());
				case "error" -> ProviderError.check(json.tree());
				default -> json.skip();
			}
		}
	}

	// Some servers send both, and then the one that does
	// not belong only repeats the other.
	private void deltaOrMessage(JsonCursor json, boolean delta) {
		if (json.isNull()) {
			return;
		}
		this.reply.reach(Progress.STARTED);
		if (delta == this.streamed) {
			this.sawMessage = true;
			message(json, delta);
		}
		else {
			this.spare = json.raw();
		}
	}

	private void finishReason(String reason) {
		if (reason.isEmpty()) {
			return;
		}
		this.reply.reach(Progress.SUFFICIENT);
		this.reply.finish(reason);
		if (StopReasons.isFailure(reason)) {
			// The error itself, with better words, may follow in this chunk.
			this.error = ProviderError.abandoned(reason).error();
		}
	}

	private void message(JsonCursor json, boolean piece) {
		this.thought = "";
		// Some servers spread one reply's calls over several choices.
		boolean answered = !piece && this.reply.textLength() > 0;
		for (String field = json.firstField(); field != null; field = json.nextField()) {
			if (json.isNull() || (answered && field.equals("content"))) {
				json.skip();
			}
			else {
				messageField(field, json, piece);
			}
		}
		this.reply.reasoning(this.thought);
	}

	private void messageField(String field, JsonCursor json, boolean piece) {
		switch (field) {
			case "content" -> content(json);
			case "audio" -> this.transcript.append(Json.text(json.tree(), "transcript"));
			case "annotations" -> annotations(json);
			case "refusal" -> this.reply.refusal(json.text());
			case "tool_calls" -> {
				for (boolean more = json.first(); more; more = json.next()) {
					this.calls.read(json, piece);
				}
			}
			case "function_call" -> this.calls.read(json, piece);
			case "reasoning", "reasoning_content", "reasoning_text" -> {
				String text = json.text();
				this.reasoning.text(field, text);
				think(text);
			}
			case "reasoning_details", "thinking_blocks" -> think(this.reasoning.blocks(field, json.tree(), piece));
			case "extra_content", "reasoning_opaque", "reasoning_signature" -> this.reasoning.value(field, json.tree());
			default -> json.skip();
		}
	}

	private void annotations(JsonCursor json) {
		String list = latest("", json);
		if (!list.isEmpty()) {
			this.reply.cite(Json.parse(list));
		}
	}

	// One chunk may carry the same words under two names.
	private void think(String text) {
		this.thought = this.thought.isEmpty() ? text : this.thought;
	}

	private void content(JsonCursor json) {
		if (!json.isArray()) {
			this.sawContent = true;
			this.reply.text(json.text());
			return;
		}
		for (JsonNode part : json.tree()) {
			StringBuilder thinking = new StringBuilder(Json.text(part, "thinking"));
			part.path("thinking").forEach((inner) -> thinking.append(Json.text(inner, "text")));
			this.reasoning.thinkingPart(thinking.toString());
			this.reply.reasoning(thinking.toString());
			this.reply.refusal(Json.text(part, "refusal"));
			this.reply.text(Json.text(part, "text"));
		}
	}

	@Override
	public @Nullable ProviderData finish() {
		if (!this.sawMessage && this.spare.startsWith("{")) {
			try (JsonCursor json = JsonCursor.of(this.spare)) {
				message(json, false);
			}
		}
		if (this.reply.textLength() == 0) {
			this.reply.text(this.transcript.toString());
		}
		if (!this.addresses.isEmpty() || !this.pages.isEmpty()) {
			citeSources(Json.parse(this.addresses), Json.parse(this.pages));
		}
		ObjectNode data = Json.object();
		this.reasoning.save(data, this.prefix);
		this.calls.save(data);
		if (this.sawContent && !this.calls.isEmpty() && this.reply.endText().isEmpty()) {
			data.put("emptyContent", true);
		}
		return data.isEmpty() ? null : this.echo.wrap(data);
	}

	// The marks in the text count the addresses, and the pages say more of each.
	private void citeSources(JsonNode addresses, JsonNode pages) {
		Map<JsonNode, JsonNode> byAddress = new HashMap<>();
		pages.forEach((page) -> byAddress.putIfAbsent(page.path("url"), page));
		ArrayNode sources = Json.array();
		addresses.forEach((address) -> sources.add(byAddress.getOrDefault(address, address)));
		this.reply.cite(sources.isEmpty() ? pages : sources);
	}

}
