package dev.toolcall.chat;

import java.util.regex.Matcher;
import java.util.regex.Pattern;

import dev.toolcall.model.wire.Json;
import dev.toolcall.tool.ToolCatalog;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.JsonNode;

/**
 * Recognizes a text that is nothing but a call, in a model's own notation, which a server
 * with no parser for it passes on. Such a call is never read for its arguments: a text
 * can be quoted from anywhere.
 */
final class WrittenCalls {

	private static final String FENCE = "```";

	private static final Pattern FENCE_LABEL = Pattern.compile("[\\w-]*+(?=[\\s{\\[])");

	/** A tag or special token that speaks of tools, or a prefix such as Phi's. */
	private static final Pattern MARKER = Pattern.compile("(?i)<[^<>\\s]{0,24}"
			+ "(tool|function|invoke|python_tag|action_start|\\|channel\\||\\|start\\|)|\\[/?tool_|functools\\[");

	/** Not "toolbar" or "tooltip", with which a piece of markup may begin. */
	private static final Pattern MARKUP = Pattern.compile("(?i)<[^<>\\s]{0,24}tool(bar|tip|box|chain)");

	private static final Pattern NAME = Pattern.compile("[\\w-]++");

	private static final Pattern PYTHON = Pattern
		.compile("\\[?\\s*+(?:print\\()?(?:\\w++\\.)?([\\w-]++)\\(\\s*+(?:\\)|\\w++\\s*+=|\\{)");

	private static final int MAX_DEPTH = 4;

	private WrittenCalls() {
	}

	/** Return the tool that a text is only a call to, or null if it is anything else. */
	static @Nullable String toolOf(String reply, ToolCatalog offered) {
		String text = unfenced(reply);
		if (text.isEmpty() || offered.tools().isEmpty() || ">}])".indexOf(text.charAt(text.length() - 1)) < 0) {
			return null;
		}
		if (MARKER.matcher(text).lookingAt() && !MARKUP.matcher(text).lookingAt()) {
			return NAME.matcher(text)
				.results()
				.map((word) -> word.group())
				.filter((word) -> offered.find(word) != null)
				.findFirst()
				.orElse(null);
		}
		Matcher python = PYTHON.matcher(text);
		String name = python.lookingAt() ? python.group(1) : named(firstValue(text), MAX_DEPTH);
		return (offered.find(name) != null) ? name : null;
	}

	/** Return a text without the blanks and the code fence around it. */
	static String unfenced(String reply) {
		String text = reply.strip();
		if (text.length() < 2 * FENCE.length() || !text.startsWith(FENCE) || !text.endsWith(FENCE)) {
			return text;
		}
		String inner = text.substring(FENCE.length(), text.length() - FENCE.length());
		Matcher label = FENCE_LABEL.matcher(inner);
		return (label.lookingAt() ? inner.substring(label.end()) : inner).strip();
	}

	// Several calls come as a list, or one after the other.
	private static JsonNode firstValue(String text) {
		boolean json = text.startsWith("{") || text.startsWith("[");
		JsonNode whole = Json.parse(json ? text : "");
		return (json && whole.isMissingNode()) ? Json.parse("[" + text.replaceAll("}[\\s;]*+\\{", "},{") + "]") : whole;
	}

	private static String named(JsonNode call, int depth) {
		if (depth == 0 || !call.isContainer()) {
			return "";
		}
		if (call.isArray()) {
			return named(call.path(0), depth - 1);
		}
		for (String wrapper : new String[] { "tool_calls", "tool_call", "function_call", "function" }) {
			if (call.path(wrapper).isContainer()) {
				return named(call.get(wrapper), depth - 1);
			}
		}
		// With a description, it is a tool's definition that someone asked for.
		boolean hasArguments = call.has("arguments") || call.has("parameters") || call.has("args") || call.has("input");
		if (!hasArguments || call.has("description")) {
			return "";
		}
		return Json.text(call, call.has("name") ? "name" : call.has("tool") ? "tool" : "function");
	}

}
