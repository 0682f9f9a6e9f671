package dev.toolcall.tool;

import java.time.Duration;
import java.util.Locale;

import dev.toolcall.model.ToolCall;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.ObjectWriter;
import tools.jackson.databind.SerializationFeature;
import tools.jackson.databind.json.JsonMapper;
import tools.jackson.databind.node.JsonNodeFactory;

/**
 * Writes the text that a model gets for a value or a failure.
 */
final class ResultWriter {

	private static final String DONE = "Done.";

	private static final String NO_RESULT = "No result.";

	private final ObjectWriter json;

	private final long maxBytes;

	ResultWriter(JsonMapper mapper, long maxBytes) {
		this.json = mapper.writer().without(SerializationFeature.INDENT_OUTPUT);
		this.maxBytes = maxBytes;
	}

	ToolResult success(ToolCall call, @Nullable ToolFunction tool, @Nullable Object value, Duration duration) {
		boolean sent = tool == null || tool.sendResult();
		String text = (sent || (tool != null && tool.returnDirect())) ? write(value, tool) : DONE;
		return new ToolResult(call, value, sent ? cut(text) : DONE, text, null, duration);
	}

	ToolResult failure(ToolCall call, ToolError.Type type, String message, String suggestion, Duration duration) {
		String content = JsonNodeFactory.instance.objectNode()
			.put("error", true)
			.put("type", type.name().toLowerCase(Locale.ROOT))
			.put("message", cut(message))
			.put("suggestion", suggestion)
			.toString();
		return new ToolResult(call, null, content, content, new ToolError(type, message), duration);
	}

	private String write(@Nullable Object value, @Nullable ToolFunction tool) {
		if (value == null) {
			return (tool != null && tool.returnsNothing()) ? DONE : NO_RESULT;
		}
		boolean asText = value instanceof CharSequence || (tool != null && tool.format() == ResultFormat.TEXT);
		String text = asText ? value.toString() : this.json.writeValueAsString(value);
		// Some providers refuse a result with no text.
		return text.isBlank() ? NO_RESULT : text;
	}

	private String cut(String text) {
		if (text.length() * 3L <= this.maxBytes || prefixWithin(text, this.maxBytes) == text.length()) {
			return text;
		}
		String notice = "\n[Truncated: this was cut from " + text.length() + " characters. Ask for less.]";
		long room = Math.max(this.maxBytes - notice.length(), this.maxBytes / 2);
		return text.substring(0, prefixWithin(text, room)) + notice;
	}

	/** The length of the longest run of whole characters that fits, as UTF-8. */
	private static int prefixWithin(String text, long bytes) {
		int end = 0;
		long left = bytes;
		while (end < text.length()) {
			int character = text.codePointAt(end);
			left -= (character < 0x80) ? 1 : (character < 0x800) ? 2 : (character < 0x10000) ? 3 : 4;
			if (left < 0) {
				break;
			}
			end += Character.charCount(character);
		}
		return end;
	}

}
