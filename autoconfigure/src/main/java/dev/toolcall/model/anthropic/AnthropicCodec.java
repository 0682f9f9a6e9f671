package dev.toolcall.model.anthropic;

import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.function.Function;
import java.util.regex.Pattern;

import dev.toolcall.Internal;
import dev.toolcall.model.Media;
import dev.toolcall.model.MediaKind;
import dev.toolcall.model.Message;
import dev.toolcall.model.ModelException;
import dev.toolcall.model.ModelRequest;
import dev.toolcall.model.StrictMode;
import dev.toolcall.model.ToolCall;
import dev.toolcall.model.ToolChoice;
import dev.toolcall.model.dialect.SchemaDialect;
import dev.toolcall.model.provider.Trait;
import dev.toolcall.model.wire.CallIds;
import dev.toolcall.model.wire.Codec;
import dev.toolcall.model.wire.CodecSettings;
import dev.toolcall.model.wire.ContentParts;
import dev.toolcall.model.wire.Echo;
import dev.toolcall.model.wire.EncodedMessage;
import dev.toolcall.model.wire.Fragment;
import dev.toolcall.model.wire.Json;
import dev.toolcall.model.wire.RequestBody;
import dev.toolcall.model.wire.RequestFields;
import dev.toolcall.model.wire.TextTemplate;
import dev.toolcall.model.wire.ToolList;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ArrayNode;
import tools.jackson.databind.node.ObjectNode;
import tools.jackson.databind.util.RawValue;

/**
 * Writes Messages requests. Neighbouring messages of one side become one turn, and a
 * thinking block goes back only after the very bytes that it was signed for.
 */
@Internal
public final class AnthropicCodec implements Codec {

	private static final int DEFAULT_MAX_TOKENS = 16_384;

	private static final CallIds CALL_IDS = new CallIds(Pattern.compile("[\\w-]+").asMatchPredicate(), true);

	private static final Function<Message, Fragment> SYSTEM_TEXT = AnthropicCodec::systemText;

	private static final Fragment START = Fragment.of("{");

	private static final Fragment TOOLS = Fragment.of("\"tools\":[");

	private static final Fragment SYSTEM = Fragment.of("\"system\":[");

	private static final Fragment END_OF_LIST = Fragment.of("],");

	private static final Fragment MESSAGES = Fragment.of("\"messages\":[");

	private static final Fragment USER = Fragment.of("{\"role\":\"user\",\"content\":[");

	private static final Fragment ASSISTANT = Fragment.of("{\"role\":\"assistant\",\"content\":[");

	private static final Fragment END_OF_TURN = Fragment.of("]},");

	private static final Fragment END_OF_MESSAGES = Fragment.of("]}]");

	private static final TextTemplate TEXT = new TextTemplate(Json.object().put("type", "text"), "text");

	private static final ContentParts PARTS = new ContentParts("text", AnthropicCodec::part);

	private final Echo echo;

	private final boolean thinks;

	private final ToolList tools;

	private final RequestFields fields;

	private final Function<Message, EncodedMessage> messageEncoder = this::encode;

	public AnthropicCodec(CodecSettings settings, SchemaDialect dialect) {
		this.echo = new Echo("anthropic", settings);
		this.thinks = settings.options().has("thinking");
		StrictMode strict = (settings.strict() == StrictMode.AUTO && !settings.profile().has(Trait.ANTHROPIC_STRICT))
				? StrictMode.FALSE : settings.strict();
		this.tools = new ToolList(new AnthropicTools(strict, dialect)::encode);
		ObjectNode defaults = Json.object();
		if (settings.promptCaching()) {
			defaults.putObject("cache_control").put("type", "ephemeral");
		}
		this.fields = new RequestFields(settings, defaults, AnthropicCodec::choice, AnthropicCodec::finish);
	}

	private static JsonNode choice(ToolChoice choice) {
		return switch (choice.mode()) {
			case AUTO -> Json.object().put("type", "auto");
			case NONE -> Json.object().put("type", "none");
			case REQUIRED -> Json.object().put("type", "any");
			case NAMED -> Json.object().put("type", "tool").put("name", choice.name());
		};
	}

	private static void finish(ObjectNode fields) {
		if (!fields.hasNonNull("max_tokens")) {
			fields.put("max_tokens", DEFAULT_MAX_TOKENS + fields.at("/thinking/budget_tokens").asLong(0));
		}
		// An option may have set only the parallel switch, which "none" does not take.
		if (fields.get("tool_choice") instanceof ObjectNode choice) {
			choice.putIfAbsent("type", Json.string("auto"));
			if (Json.text(choice, "type").equals("none")) {
				choice.retain("type");
			}
		}
	}

	@Override
	public Encoded encode(ModelRequest request) {
		RequestBody body = new RequestBody(request).add(START);
		if (!request.tools().isEmpty()) {
			body.add(TOOLS).add(this.tools.encode(request.tools())).add(END_OF_LIST);
		}
		writeSystem(request.messages(), body);
		boolean thinkingLost = writeTurns(CALL_IDS.fit(request.messages()), body.add(MESSAGES));
		long prefix = body.digest();
		boolean unthinking = thinkingLost && (this.thinks || request.options().containsKey("thinking"));
		body.add(END_OF_MESSAGES).add(unthinking ? withoutThinkingBudget(request) : this.fields.encode(request));
		return new Encoded(body, (reply) -> new AnthropicReader(reply, this.echo, prefix));
	}

	private static Fragment systemText(Message message) {
		return Fragment.of("\"system\":" + Json.write(Json.string(message.text())) + ",");
	}

	private void writeSystem(List<Message> messages, RequestBody body) {
		List<Message> prompts = new ArrayList<>(1);
		for (Message message : messages) {
			if (message.role() == Message.Role.SYSTEM && !message.text().isBlank()) {
				prompts.add(message);
			}
		}
		if (prompts.size() == 1) {
			body.add(prompts.get(0).memo().get(prompts.get(0), SYSTEM_TEXT));
		}
		else if (prompts.size() > 1) {
			body.add(SYSTEM);
			prompts.forEach((prompt) -> body.item(prompt.memo().get(prompt, this.messageEncoder).plain()));
			body.add(END_OF_LIST);
		}
	}

	/**
	 * Write all but the end of the last turn.
	 * @return whether thinking was dropped since the user last spoke, or the calls that
	 * followed had none, as those of another provider
	 */
	private boolean writeTurns(List<Message> messages, RequestBody body) {
		boolean started = false;
		boolean assistantsTurn = false;
		boolean thinkingLost = false;
		boolean userSpokeLast = false;
		for (Message message : messages) {
			if (message.role() == Message.Role.SYSTEM) {
				continue;
			}
			EncodedMessage encoded = message.memo().get(message, this.messageEncoder);
			if (encoded.plain().isEmpty()) {
				continue;
			}
			long digest = body.digest();
			boolean assistant = message.role() == Message.Role.ASSISTANT;
			if (!started || assistant != assistantsTurn) {
				(started ? body.add(END_OF_TURN) : body).add(assistant ? ASSISTANT : USER);
			}
			body.item(encoded.after(digest));
			started = true;
			assistantsTurn = assistant;
			boolean begunWithout = userSpokeLast && !message.toolCalls().isEmpty() && encoded.signed() == null;
			userSpokeLast = message.role() == Message.Role.USER;
			thinkingLost = !userSpokeLast && (thinkingLost || begunWithout || encoded.losesSignatureAfter(digest));
		}
		if (!started) {
			throw new ModelException(ModelException.Reason.CONFIGURATION,
					"Anthropic's protocol needs a message besides the system prompt. Add a user's message.");
		}
		return thinkingLost;
	}

	// With a budget, a turn that is under way must begin with its thinking.
	private Fragment withoutThinkingBudget(ModelRequest request) {
		ObjectNode all = this.fields.tree(request);
		if (Json.text(all.path("thinking"), "type").equals("enabled")) {
			all.remove("thinking");
		}
		return RequestFields.encode(all);
	}

	private EncodedMessage encode(Message message) {
		return switch (message.role()) {
			case SYSTEM, USER -> EncodedMessage.of(!message.media().isEmpty() ? PARTS.of(message)
					: TEXT.with(message.text().isBlank() ? "(no text)" : message.text()));
			case TOOL -> EncodedMessage.of(result(message));
			case ASSISTANT -> assistant(message);
		};
	}

	private static Fragment result(Message message) {
		boolean plain = message.media().isEmpty();
		ObjectNode result = Json.object().put("type", "tool_result").put("tool_use_id", message.callId());
		if (plain) {
			result.put("content", message.text());
		}
		if (message.error()) {
			result.put("is_error", true);
		}
		return plain ? Fragment.of(result) : PARTS.in(result, "content", message);
	}

	private static Fragment part(Media file) {
		ObjectNode part = Json.object().put("type", (file.kind() == MediaKind.IMAGE) ? "image" : "document");
		ObjectNode source = part.putObject("source");
		if (file.address() != null) {
			source.put("type", "url").put("url", ContentParts.url(file));
		}
		else if (file.kind() == MediaKind.TEXT) {
			source.put("type", "text").put("media_type", "text/plain").put("data", file.text());
			return Fragment.of(part);
		}
		else {
			source.put("type", "base64").put("media_type", file.type()).put("data", "");
		}
		return ContentParts.endingIn(file, part);
	}

	private EncodedMessage assistant(Message message) {
		if (message.toolCalls().isEmpty() && message.providerData() == null && !message.text().isBlank()) {
			return EncodedMessage.of(TEXT.with(message.text()));
		}
		JsonNode data = this.echo.unwrap(message);
		JsonNode blocks = isStill(message, data.path("blocks")) ? data.path("blocks") : outline(message);
		Fragment plain = fill(blocks, message, false);
		return data.has("prefix") ? EncodedMessage.of(plain, fill(blocks, message, true), data)
				: EncodedMessage.of(plain);
	}

	// Calls may have been taken out of the message since its blocks were stored.
	private static boolean isStill(Message message, JsonNode blocks) {
		int calls = 0;
		StringBuilder text = new StringBuilder();
		for (JsonNode block : blocks) {
			calls += Json.text(block, "type").equals("tool_use") ? 1 : 0;
			text.append(Json.text(block, "text"));
		}
		return calls == message.toolCalls().size() && message.text().contentEquals(text);
	}

	private static JsonNode outline(Message message) {
		ArrayNode blocks = Json.array().add(text(message.text()));
		message.toolCalls().forEach((call) -> blocks.addObject().put("type", "tool_use"));
		return blocks;
	}

	private static Fragment fill(JsonNode blocks, Message message, boolean thinking) {
		ArrayNode content = Json.array();
		Iterator<ToolCall> calls = message.toolCalls().iterator();
		for (JsonNode block : blocks) {
			boolean kept = switch (Json.text(block, "type")) {
				case "text" -> !Json.text(block, "text").isBlank();
				case "thinking" -> thinking && block.has("signature");
				case "redacted_thinking" -> thinking;
				case "tool_use" -> {
					ToolCall call = calls.next();
					((ObjectNode) block).put("id", call.id())
						.put("name", call.name().isEmpty() ? "unnamed" : call.name())
						.putRawValue("input", new RawValue(Json.sendableArguments(call.arguments())));
					yield true;
				}
				default -> true;
			};
			if (kept) {
				content.add(block);
			}
		}
		return Fragment.inside(content);
	}

	private static ObjectNode text(String text) {
		return Json.object().put("type", "text").put("text", text);
	}

}
