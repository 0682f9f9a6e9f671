package dev.toolcall.tool;

import java.time.Duration;
import java.util.List;
import java.util.Locale;
import java.util.Objects;

import dev.toolcall.model.Media;
import dev.toolcall.model.MediaLimits;
import dev.toolcall.model.ToolCall;
import dev.toolcall.result.MixedContent;
import dev.toolcall.result.ResultFiles;
import dev.toolcall.result.ResultJson;
import org.apache.commons.logging.Log;
import org.apache.commons.logging.LogFactory;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.json.JsonMapper;
import tools.jackson.databind.node.JsonNodeFactory;

/**
 * Writes the text that a model gets for a value or a failure.
 */
final class ResultWriter {

	private static final Log logger = LogFactory.getLog(ToolRunner.class);

	private static final String DONE = "Done.";

	private static final String NO_RESULT = "No result.";

	private static final String STARTED = "Started in the background. Whether it succeeds is not known, "
			+ "so do not say that it is done, and do not call it again.";

	private static final String WITHHELD = "The tool succeeded, but its result cannot be shown. "
			+ "Do not call it again to get the result.";

	private final ResultJson json;

	private final long maxBytes;

	private final MediaLimits limits;

	ResultWriter(JsonMapper mapper, long maxBytes, MediaLimits limits) {
		this.limits = limits;
		this.json = new ResultJson(mapper);
		this.maxBytes = maxBytes;
	}

	/** Never fails, or the model would repeat a call that has taken effect. */
	ToolResult success(ToolCall call, @Nullable ToolFunction tool, @Nullable Object value, Duration duration) {
		if (value == null && tool != null && AsyncMethods.returnsEarly(tool)) {
			return new ToolResult(call, null, STARTED, null, null, duration);
		}
		boolean sent = tool == null || tool.sendResult();
		ResultFiles files = new ResultFiles(this.limits);
		String text = (sent || (tool != null && tool.returnDirect())) ? write(value, tool, files) : DONE;
		String content = (text == null) ? WITHHELD : sent ? cut(text) : DONE;
		return new ToolResult(call, value, content, text, null, duration)
			.withMedia((sent && text != null) ? files.files() : List.of());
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

	private @Nullable String write(@Nullable Object value, @Nullable ToolFunction tool, ResultFiles files) {
		if (value == null) {
			return (tool != null && tool.returnsNothing()) ? DONE : NO_RESULT;
		}
		boolean asText = value instanceof CharSequence || (tool != null && tool.format() == ResultFormat.TEXT);
		try {
			if (value instanceof Media file) {
				return files.add(file);
			}
			String text = (value instanceof MixedContent mixed) ? mixed.write(files)
					: asText ? value.toString() : this.json.write(value, files);
			// Some providers refuse a result with no text.
			return (text != null && text.isBlank()) ? NO_RESULT : text;
		}
		catch (Exception | StackOverflowError | LinkageError | AssertionError ex) {
			logger.warn(Objects.requireNonNullElse(tool, "A tool") + " ran, but its " + value.getClass().getName()
					+ " cannot be written, so the model is told only that it succeeded. Return a record with what "
					+ "the model needs" + (asText ? "." : ", or put @JsonIgnore on the property that fails."), ex);
			return null;
		}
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
