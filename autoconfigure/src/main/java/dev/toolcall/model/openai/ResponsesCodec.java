package dev.toolcall.model.openai;

import java.util.Iterator;
import java.util.List;
import java.util.function.Function;
import java.util.function.UnaryOperator;

import dev.toolcall.Internal;
import dev.toolcall.model.Media;
import dev.toolcall.model.MediaKind;
import dev.toolcall.model.Message;
import dev.toolcall.model.ModelRequest;
import dev.toolcall.model.StrictMode;
import dev.toolcall.model.ToolCall;
import dev.toolcall.model.dialect.SchemaDialect;
import dev.toolcall.model.provider.Profile;
import dev.toolcall.model.provider.Trait;
import dev.toolcall.model.wire.CallIds;
import dev.toolcall.model.wire.Codec;
import dev.toolcall.model.wire.CodecSettings;
import dev.toolcall.model.wire.ContentParts;
import dev.toolcall.model.wire.Echo;
import dev.toolcall.model.wire.Fragment;
import dev.toolcall.model.wire.Json;
import dev.toolcall.model.wire.RequestBody;
import dev.toolcall.model.wire.RequestFields;
import dev.toolcall.model.wire.RoleOrder;
import dev.toolcall.model.wire.ToolList;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ArrayNode;
import tools.jackson.databind.node.ObjectNode;

/**
 * Writes Responses requests. The provider stores nothing, so each reply's items go back
 * with the next request.
 */
@Internal
public final class ResponsesCodec implements Codec {

	private static final String PROTOCOL = "responses";

	private static final CallIds CALL_IDS = new CallIds((id) -> id.length() <= 64, false);

	private static final Function<Message, Fragment> INSTRUCTIONS = ResponsesCodec::instructions;

	private static final Fragment INPUT = Fragment.of("\"input\":[");

	private static final Fragment END_OF_INPUT = Fragment.of("]");

	private static final ContentParts PARTS = new ContentParts("input_text", ResponsesCodec::part);

	private final Profile profile;

	private final Echo echo;

	private final RequestFields fields;

	private final ToolList tools;

	private final Function<Message, Fragment> messageEncoder = this::encode;

	public ResponsesCodec(CodecSettings settings, SchemaDialect dialect) {
		this.profile = settings.profile();
		this.echo = new Echo(PROTOCOL, settings);
		ObjectNode defaults = Json.object().put("store", false);
		if (!this.profile.has(Trait.ENCRYPTED_REASONING_UNASKED)) {
			defaults.putArray("include").add("reasoning.encrypted_content");
		}
		this.fields = new RequestFields(settings, defaults,
				(choice) -> OpenAiTools.choice(choice, UnaryOperator.identity()), (all) -> {
				});
		StrictMode strict = OpenAiTools.mode(settings);
		this.tools = OpenAiTools.list((tool) -> Fragment.of(OpenAiTools.forResponses(tool, strict, dialect)));
	}

	@Override
	public Encoded encode(ModelRequest request) {
		RequestBody body = OpenAiTools.startBody(request, this.tools);
		List<Message> messages = RoleOrder.fit(CALL_IDS.fit(request.messages()), this.profile);
		if (messages.size() > 1 && messages.get(0).role() == Message.Role.SYSTEM) {
			body.add(messages.get(0).memo().get(messages.get(0), INSTRUCTIONS));
			messages = messages.subList(1, messages.size());
		}
		body.add(INPUT);
		for (Message message : messages) {
			body.item(message.memo().get(message, this.messageEncoder));
		}
		body.add(END_OF_INPUT).add(this.fields.encode(request));
		return new Encoded(body, (reply) -> new ResponsesReader(reply, this.echo));
	}

	private static Fragment instructions(Message message) {
		return Fragment.of("\"instructions\":" + Json.write(Json.string(message.text())) + ",");
	}

	private Fragment encode(Message message) {
		if (message.role() == Message.Role.USER && !message.media().isEmpty()) {
			return PARTS.in(Json.object().put("role", "user"), "content", message);
		}
		Fragment plain = OpenAiTools.plainText(message);
		if (plain != null) {
			return plain;
		}
		if (message.role() == Message.Role.TOOL) {
			ObjectNode result = Json.object().put("type", "function_call_output").put("call_id", message.callId());
			return message.media().isEmpty() ? Fragment.of(result.put("output", message.text()))
					: PARTS.in(result, "output", message);
		}
		if (RoleOrder.isSilent(message) && !this.profile.has(Trait.ANY_ROLE_ORDER)) {
			return Fragment.EMPTY;
		}
		JsonNode data = this.echo.unwrap(message);
		JsonNode items = data.path("items");
		return Fragment.inside((canReplay(data, message) && message.text().equals(ResponsesReader.textOf(data)))
				? replay(items, message) : rebuild(items, message));
	}

	private static Fragment part(Media file) {
		ObjectNode part = Json.object();
		String url = ContentParts.url(file);
		if (file.kind() == MediaKind.IMAGE) {
			part.put("type", "input_image").put("detail", "auto").put("image_url", url);
		}
		else if (file.address() != null) {
			part.put("type", "input_file").put("file_url", url);
		}
		else if (file.kind() == MediaKind.PDF) {
			part.put("type", "input_file").put("filename", ContentParts.pdfName(file)).put("file_data", url);
		}
		else {
			return ContentParts.text("input_text", ContentParts.quoted(file));
		}
		return ContentParts.endingIn(file, part);
	}

	/**
	 * Whether the items still are the message, and can stand without the provider's
	 * store. Their ids tie them together, so either all go back or none does.
	 */
	private static boolean canReplay(JsonNode data, Message message) {
		JsonNode items = data.path("items");
		int calls = 0;
		for (JsonNode item : items) {
			switch (Json.text(item, "type")) {
				case "function_call" -> calls++;
				case "reasoning" -> {
					if (Echo.isRevoked(data)
							|| (Json.text(item, "encrypted_content").isEmpty() && item.path("content").isEmpty())) {
						return false;
					}
				}
				default -> {
					// Any other item needs nothing beside it.
				}
			}
		}
		return !items.isEmpty() && calls == message.toolCalls().size();
	}

	private ArrayNode replay(JsonNode items, Message message) {
		ArrayNode input = Json.array();
		Iterator<ToolCall> calls = message.toolCalls().iterator();
		for (JsonNode item : items) {
			input.add(Json.text(item, "type").equals("function_call") ? call((ObjectNode) item, calls.next()) : item);
		}
		// Reasoning that nothing follows is refused.
		while (!input.isEmpty() && Json.text(input.get(input.size() - 1), "type").equals("reasoning")) {
			input.remove(input.size() - 1);
		}
		return input;
	}

	private ArrayNode rebuild(JsonNode items, Message message) {
		ArrayNode input = Json.array();
		if (!message.text().isEmpty()) {
			ObjectNode text = text("assistant", message.text());
			items.valueStream()
				.filter((item) -> item.hasNonNull("phase"))
				.forEach((item) -> text.set("phase", item.get("phase")));
			input.add(text);
		}
		message.toolCalls().forEach((call) -> input.add(call(Json.object().put("type", "function_call"), call)));
		return input;
	}

	private static ObjectNode text(String role, String text) {
		return Json.object().put("role", role).put("content", text);
	}

	private ObjectNode call(ObjectNode item, ToolCall call) {
		return item.put("call_id", call.id())
			.put("name", OpenAiTools.callName(call.name(), this.profile))
			.put("arguments", Json.sendableArguments(call.arguments()));
	}

}
