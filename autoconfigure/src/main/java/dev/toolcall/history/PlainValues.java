package dev.toolcall.history;

import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

import org.jspecify.annotations.Nullable;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ArrayNode;
import tools.jackson.databind.node.JsonNodeFactory;
import tools.jackson.databind.node.ObjectNode;

import org.springframework.util.NumberUtils;

/**
 * Stores those of a run's values that are plain JSON: texts, numbers, booleans, and lists
 * and maps of them, or a {@code JsonNode}. Any other value is left out, whole, so that no
 * object of the application's is written to a database by accident.
 */
final class PlainValues {

	private static final JsonNodeFactory NODES = JsonNodeFactory.instance;

	/** Also ends the walk through a list that holds itself. */
	private static final int MAX_DEPTH = 64;

	private PlainValues() {
	}

	static ObjectNode write(Map<String, Object> values) {
		ObjectNode json = NODES.objectNode();
		values.forEach((key, value) -> {
			JsonNode plain = toJson(value, 0);
			if (plain != null) {
				json.putObject(key).set((value instanceof JsonNode) ? "tree" : "value", plain);
			}
		});
		return json;
	}

	static Map<String, Object> read(JsonNode json) {
		Map<String, Object> values = new LinkedHashMap<>();
		json.forEachEntry((key, entry) -> {
			Object value = entry.has("tree") ? entry.get("tree") : fromJson(entry.required("value"));
			if (value != null) {
				values.put(key, value);
			}
		});
		return values;
	}

	private static @Nullable JsonNode toJson(@Nullable Object value, int depth) {
		if (value == null) {
			return NODES.nullNode();
		}
		if (value instanceof JsonNode tree) {
			return tree.isMissingNode() ? null : tree;
		}
		if (value instanceof String text) {
			return NODES.stringNode(text);
		}
		if (value instanceof Boolean flag) {
			return NODES.booleanNode(flag);
		}
		if (value instanceof Number number && NumberUtils.STANDARD_NUMBER_TYPES.contains(number.getClass())) {
			return Double.isFinite(number.doubleValue()) ? NODES.numberNode(new BigDecimal(number.toString())) : null;
		}
		if (depth < MAX_DEPTH && value instanceof List<?> list) {
			return toArray(list, depth + 1);
		}
		return (depth < MAX_DEPTH && value instanceof Map<?, ?> map) ? toObject(map, depth + 1) : null;
	}

	private static @Nullable JsonNode toArray(List<?> list, int depth) {
		ArrayNode array = NODES.arrayNode();
		for (Object element : list) {
			JsonNode plain = toJson(element, depth);
			if (plain == null) {
				return null;
			}
			array.add(plain);
		}
		return array;
	}

	private static @Nullable JsonNode toObject(Map<?, ?> map, int depth) {
		ObjectNode object = NODES.objectNode();
		for (Map.Entry<?, ?> entry : map.entrySet()) {
			JsonNode plain = toJson(entry.getValue(), depth);
			if (plain == null || !(entry.getKey() instanceof String key)) {
				return null;
			}
			object.set(key, plain);
		}
		return object;
	}

	private static @Nullable Object fromJson(JsonNode json) {
		if (json.isArray()) {
			List<@Nullable Object> list = new ArrayList<>();
			json.forEach((element) -> list.add(fromJson(element)));
			return list;
		}
		if (json.isObject()) {
			Map<String, @Nullable Object> map = new LinkedHashMap<>();
			json.forEachEntry((key, value) -> map.put(key, fromJson(value)));
			return map;
		}
		if (json.isNumber()) {
			return json.numberValue();
		}
		if (json.isBoolean()) {
			return json.booleanValue();
		}
		return json.isNull() ? null : json.stringValue();
	}

}
