package dev.toolcall.search;

import java.util.List;
import java.util.Map;

import tools.jackson.databind.JsonNode;

/**
 * Takes the words that say what a tool is for out of its schema.
 */
final class ToolText {

	private static final List<String> TEXTS = List.of("title", "description", "const");

	private static final List<String> NESTED = List.of("items", "additionalProperties");

	private static final List<String> NESTED_MANY = List.of("anyOf", "oneOf", "allOf", "prefixItems", "$defs",
			"definitions");

	private ToolText() {
	}

	/** Return the names, descriptions and allowed values of parameters at any depth. */
	static String ofParameters(JsonNode schema) {
		StringBuilder text = new StringBuilder();
		append(schema, text);
		return text.toString();
	}

	private static void append(JsonNode schema, StringBuilder text) {
		if (!schema.isObject()) {
			return;
		}
		TEXTS.forEach((keyword) -> appendValue(schema.path(keyword), text));
		schema.path("enum").forEach((value) -> appendValue(value, text));
		for (Map.Entry<String, JsonNode> property : schema.path("properties").properties()) {
			text.append(property.getKey()).append('\n');
			append(property.getValue(), text);
		}
		NESTED.forEach((keyword) -> append(schema.path(keyword), text));
		NESTED_MANY.forEach((keyword) -> schema.path(keyword).forEach((nested) -> append(nested, text)));
	}

	private static void appendValue(JsonNode value, StringBuilder text) {
		if (value.isString() || value.isNumber()) {
			text.append(value.asString()).append('\n');
		}
	}

}
