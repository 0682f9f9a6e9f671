package dev.toolcall.observation;

import java.util.List;

import dev.toolcall.model.Media;
import dev.toolcall.model.Message;
import dev.toolcall.model.ToolCall;
import tools.jackson.databind.node.ArrayNode;
import tools.jackson.databind.node.JsonNodeFactory;
import tools.jackson.databind.node.ObjectNode;

/**
 * Writes messages in the form that the GenAI conventions give them.
 */
final class MessagesJson {

	private MessagesJson() {
	}

	static String input(List<Message> messages) {
		ArrayNode json = JsonNodeFactory.instance.arrayNode();
		messages.forEach((message) -> write(message, json.addObject()));
		return json.toString();
	}

	static String output(Message message, String finishReason) {
		ArrayNode json = JsonNodeFactory.instance.arrayNode();
		write(message, json.addObject()).put("finish_reason", finishReason);
		return json.toString();
	}

	private static ObjectNode write(Message message, ObjectNode json) {
		ArrayNode parts = json.put("role", Texts.lower(message.role())).putArray("parts");
		String text = Texts.content(message.text());
		if (message.role() == Message.Role.TOOL) {
			parts.addObject().put("type", "tool_call_response").put("id", message.callId()).put("response", text);
		}
		else if (!text.isEmpty()) {
			parts.addObject().put("type", "text").put("content", text);
		}
		for (Media file : message.media()) {
			parts.addObject()
				.put("type", "file")
				.put("name", file.name())
				.put("mime_type", file.type())
				.put("size", file.size());
		}
		for (ToolCall call : message.toolCalls()) {
			parts.addObject()
				.put("type", "tool_call")
				.put("id", call.id())
				.put("name", Texts.name(call.name()))
				.put("arguments", Texts.content(call.arguments()));
		}
		return json;
	}

}
