package dev.toolcall.model.openai;

import java.util.List;
import java.util.function.Function;

import dev.toolcall.Internal;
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
import dev.toolcall.model.wire.EncodedMessage;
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
 * Writes Chat Completions requests.
 */
@Internal
public final class ChatCompletionsCodec implements Codec {

	private static final String PROTOCOL = "chat-completions";

	private static final Fragment MESSAGES = Fragment.of("\"messages\":[");

	private static final Fragment END_OF_MESSAGES = Fragment.of("]");

	private final Profile profile;

	private final Echo echo;

	private final CallIds callIds;

	private final RequestFields fields;

	private final ToolList tools;

	private final ContentParts parts;

	private final Function<Message, EncodedMessage> messageEncoder = this::encode;

	public ChatCompletionsCodec(CodecSettings settings, SchemaDialect dialect) {
		this.profile = settings.profile();
		this.parts = ChatFiles.parts(this.profile);
		this.echo = new Echo(PROTOCOL, settings);
		this.callIds = new CallIds(this.profile::takesCallId, false);
		ObjectNode defaults = Json.object();
		if (!this.profile.has(Trait.USAGE_UNASKED)) {
			defaults.putObject("stream_options").put("include_usage", true);
		}
		this.fields = new RequestFields(settings, defaults,
				(choice) -> OpenAiTools.choice(choice, (name) -> Json.object().set("function", name)), (all) -> {
				});
		StrictMode strict = OpenAiTools.mode(settings);
		this.tools = OpenAiTools.list((tool) -> Fragment.of(OpenAiTools.forChatCompletions(tool, strict, dialect)));
	}

	@Override
	public Encoded encode(ModelRequest request) {
		RequestBody body = OpenAiTools.startBody(request, this.tools).add(MESSAGES);
		List<Message> messages = ChatFiles.afterResults(this.callIds.fit(request.messages()));
		for (Message message : RoleOrder.fit(messages, this.profile)) {
			body.item(message.memo().get(message, this.messageEncoder).after(body.digest()));
		}
		long prefix = body.digest();
		body.add(END_OF_MESSAGES).add(this.fields.encode(request));
		return new Encoded(body, (reply) -> new ChatCompletionsReader(reply, this.echo, prefix));
	}

	private EncodedMessage encode(Message message) {
		if (message.role() == Message.Role.USER && !message.media().isEmpty()) {
			return EncodedMessage.of(this.parts.in(Json.object().put("role", "user"), "content", message));
		}
		Fragment plain = OpenAiTools.plainText(message);
		if (message.role() == Message.Role.ASSISTANT
				&& (plain == null || this.profile.has(Trait.REASONING_ON_EVERY_REPLY))) {
			return assistant(message);
		}
		return EncodedMessage.of((plain != null) ? plain
				: Fragment.of(Json.object()
					.put("role", "tool")
					.put("tool_call_id", message.callId())
					.put("content", ChatFiles.resultText(message))));
	}

	private EncodedMessage assistant(Message message) {
		if (RoleOrder.isSilent(message)) {
			return EncodedMessage.of(Fragment.EMPTY);
		}
		JsonNode data = this.echo.unwrap(message);
		// Some servers refuse a null and some an empty text, but each takes what it sent.
		boolean hasContent = !message.text().isEmpty() || data.has("emptyContent")
				|| this.profile.has(Trait.NO_NULL_CONTENT);
		ObjectNode node = Json.object().put("role", "assistant").put("content", hasContent ? message.text() : null);
		if (!message.toolCalls().isEmpty()) {
			addCalls(message.toolCalls(), data.path("calls"), node);
		}
		if (this.profile.has(Trait.REASONING_ON_EVERY_REPLY)) {
			node.put("reasoning_content", "");
		}
		Fragment plain = data.has("prefix") ? Fragment.of(node) : null;
		Fragment whole = Fragment.of(ChatReasoning.restore(data, node, this.profile.has(Trait.THINKING_PARTS)));
		return (plain != null) ? EncodedMessage.of(plain, whole, data) : EncodedMessage.of(whole);
	}

	private void addCalls(List<ToolCall> calls, JsonNode extras, ObjectNode message) {
		ArrayNode list = message.putArray("tool_calls");
		for (ToolCall call : calls) {
			ObjectNode entry = list.addObject().put("id", call.id()).put("type", "function");
			entry.putObject("function")
				.put("name", OpenAiTools.callName(call.name(), this.profile))
				.put("arguments", Json.sendableArguments(call.arguments()));
			Json.merge(entry, extras.path(call.id()));
		}
		if (this.profile.has(Trait.SIGNATURE_ON_CALLS) && list.get(0) instanceof ObjectNode first
				&& !first.has("extra_content")) {
			first.withObject("/extra_content/google").put("thought_signature", "skip_thought_signature_validator");
		}
	}

}
