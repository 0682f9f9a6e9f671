package dev.toolcall.model.openai;

import java.util.List;
import java.util.Locale;
import java.util.function.Function;
import java.util.regex.Pattern;

import dev.toolcall.Internal;
import dev.toolcall.model.Message;
import dev.toolcall.model.ModelRequest;
import dev.toolcall.model.StrictMode;
import dev.toolcall.model.ToolCall;
import dev.toolcall.model.wire.CallIds;
import dev.toolcall.model.wire.Codec;
import dev.toolcall.model.wire.CodecSettings;
import dev.toolcall.model.wire.Echo;
import dev.toolcall.model.wire.EncodedMessage;
import dev.toolcall.model.wire.Fragment;
import dev.toolcall.model.wire.Json;
import dev.toolcall.model.wire.RequestBody;
import dev.toolcall.model.wire.RequestFields;
import dev.toolcall.model.wire.ToolList;
import dev.toolcall.model.wire.Vendor;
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

	private static final Fragment PAUSE = Fragment.of("{\"role\":\"assistant\",\"content\":\"(no answer)\"}");

	private final Vendor vendor;

	private final Echo echo;

	private final CallIds callIds;

	private final RequestFields fields;

	private final ToolList tools;

	private final Function<Message, EncodedMessage> messageEncoder = this::encode;

	public ChatCompletionsCodec(CodecSettings settings) {
		this.vendor = settings.vendor();
		this.echo = new Echo(PROTOCOL, settings.host());
		this.callIds = new CallIds(switch (this.vendor) {
			case MISTRAL -> Pattern.compile("[a-zA-Z0-9]{9}").asMatchPredicate();
			case OPENAI, AZURE_OPENAI -> (id) -> id.length() <= 40;
			default -> (id) -> true;
		}, false);
		ObjectNode defaults = Json.object();
		if (this.vendor != Vendor.MISTRAL) {
			// Mistral refuses fields that it does not know, and reports usage unasked.
			defaults.putObject("stream_options").put("include_usage", true);
		}
		this.fields = new RequestFields(settings, defaults,
				(choice) -> OpenAiTools.choice(choice, (name) -> Json.object().set("function", name)), (all) -> {
				});
		StrictMode strict = OpenAiTools.mode(settings);
		this.tools = OpenAiTools.list((tool) -> Fragment.of(OpenAiTools.forChatCompletions(tool, strict)));
	}

	@Override
	public Encoded encode(ModelRequest request) {
		RequestBody body = OpenAiTools.startBody(request, this.tools).add(MESSAGES);
		boolean afterResult = false;
		for (Message message : this.callIds.fit(request.messages())) {
			if (afterResult && message.role() == Message.Role.USER && this.vendor == Vendor.MISTRAL) {
				// Mistral refuses a user's message straight after a result.
				body.item(PAUSE);
			}
			Fragment encoded = message.memo().get(message, this.messageEncoder).after(body.digest());
			body.item(encoded);
			afterResult = encoded.isEmpty() ? afterResult : message.role() == Message.Role.TOOL;
		}
		long prefix = body.digest();
		body.add(END_OF_MESSAGES).add(this.fields.encode(request));
		return new Encoded(body, (reply) -> new ChatCompletionsReader(reply, this.echo, prefix));
	}

	private EncodedMessage encode(Message message) {
		Fragment plain = OpenAiTools.plainText(message);
		if (plain != null) {
			return EncodedMessage.of(plain);
		}
		ObjectNode node = Json.object().put("role", message.role().name().toLowerCase(Locale.ROOT));
		if (message.role() == Message.Role.ASSISTANT) {
			return assistant(message, node);
		}
		if (message.callId() != null) {
			node.put("tool_call_id", message.callId());
		}
		return EncodedMessage.of(Fragment.of(node.put("content", message.text())));
	}

	private EncodedMessage assistant(Message message, ObjectNode node) {
		if (message.text().isEmpty() && message.toolCalls().isEmpty()) {
			return EncodedMessage.of(Fragment.EMPTY);
		}
		JsonNode data = this.echo.unwrap(message);
		node.put("content", message.text().isEmpty() ? null : message.text());
		if (!message.toolCalls().isEmpty()) {
			addCalls(message.toolCalls(), data.path("calls"), node);
		}
		if (!data.has("prefix")) {
			return EncodedMessage.of(Fragment.of(ChatReasoning.restore(data, node, this.vendor)));
		}
		return EncodedMessage.of(Fragment.of(node), Fragment.of(ChatReasoning.restore(data, node, this.vendor)), data);
	}

	private void addCalls(List<ToolCall> calls, JsonNode extras, ObjectNode message) {
		ArrayNode list = message.putArray("tool_calls");
		for (ToolCall call : calls) {
			ObjectNode entry = list.addObject().put("id", call.id()).put("type", "function");
			entry.putObject("function")
				.put("name", OpenAiTools.callName(call, this.vendor))
				.put("arguments", Json.sendableArguments(call.arguments()));
			Json.merge(entry, extras.path(call.id()));
		}
		// These two demand reasoning with every call, even one that another model made.
		if (this.vendor == Vendor.DEEPSEEK) {
			message.put("reasoning_content", "");
		}
		if (this.vendor == Vendor.GEMINI && list.get(0) instanceof ObjectNode first && !first.has("extra_content")) {
			first.withObject("/extra_content/google").put("thought_signature", "skip_thought_signature_validator");
		}
	}

}
