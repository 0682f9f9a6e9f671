package dev.toolcall.history;

import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;

import dev.toolcall.Internal;
import org.apache.commons.logging.Log;
import org.apache.commons.logging.LogFactory;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ArrayNode;
import tools.jackson.databind.node.JsonNodeFactory;
import tools.jackson.databind.node.ObjectNode;

import org.springframework.util.NumberUtils;

/**
 * Stores those of a run's values that are plain JSON or {@link TypedValues simple types},
 * also within lists and maps. Any other value is left out, whole, so that no object of
 * the application's is written to a database by accident.
 */
@Internal
public final class KeptValues {

	private static final Log logger = LogFactory.getLog(KeptValues.class);

	private static final JsonNodeFactory NODES = JsonNodeFactory.instance;

	/** Also ends the walk through a list that holds itself. */
	private static final int MAX_DEPTH = 64;

	private KeptValues() {
	}

	/** Tell the application which of its context values a continued run lacks. */
	public static void warnOfUnkept(Set<String> keys) {
		if (!keys.isEmpty()) {
			logger.warn("The context values " + new TreeSet<>(keys) + " cannot be stored, so a request that continues "
					+ "their run must give them again. Plain JSON, UUIDs, enums and java.time values are kept.");
		}
	}

	public static Set<String> unkept(Map<String, Object> values) {
		Set<String> keys = new TreeSet<>(values.keySet());
		keys.removeIf((key) -> toJson(values.get(key), true, 0) != null);
		return keys;
	}

	static Map<String, Object> plainOnly(Map<String, Object> values) {
		Map<String, Object> plain = new LinkedHashMap<>(values);
		plain.values().removeIf((value) -> toJson(value, false, 0) == null);
		return plain;
	}

	public static ObjectNode write(Map<String, Object> values) {
		ObjectNode json = NODES.objectNode();
		values.forEach((key, value) -> {
			JsonNode plain = toJson(value, false, 0);
			JsonNode typed = (plain == null) ? toJson(value, true, 0) : null;
			if (plain != null) {
				json.putObject(key).set((value instanceof JsonNode) ? "tree" : "value", plain);
			}
			else if (typed != null) {
				json.putObject(key).set("typed", typed);
			}
		});
		return json;
	}

	public static Map<String, Object> read(JsonNode json) {
		Map<String, Object> values = new LinkedHashMap<>();
		json.forEachEntry((key, entry) -> {
			boolean typed = entry.has("typed");
			Object value = entry.has("tree") ? entry.get("tree")
					: fromJson(entry.required(typed ? "typed" : "value"), typed);
			if (value != null) {
				values.put(key, value);
			}
		});
		return values;
	}

	/** In the typed form each object says what it stands for, a map as well. */
	private static @Nullable JsonNode toJson(@Nullable Object value, boolean typed, int depth) {
		if (value == null) {
			return NODES.nullNode();
		}
		if (value instanceof JsonNode tree) {
			return tree.isMissingNode() ? null : typed ? NODES.objectNode().set("tree", tree) : tree;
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
			return toArray(list, typed, depth + 1);
		}
		if (depth < MAX_DEPTH && value instanceof Map<?, ?> map) {
			JsonNode object = toObject(map, typed, depth + 1);
			return (typed && object != null) ? NODES.objectNode().set("map", object) : object;
		}
		return typed ? TypedValues.write(value) : null;
	}

	private static @Nullable JsonNode toArray(List<?> list, boolean typed, int depth) {
		ArrayNode array = NODES.arrayNode();
		for (Object element : list) {
			JsonNode json = toJson(element, typed, depth);
			if (json == null) {
				return null;
			}
			array.add(json);
		}
		return array;
	}

	private static @Nullable JsonNode toObject(Map<?, ?> map, boolean typed, int depth) {
		ObjectNode object = NODES.objectNode();
		for (Map.Entry<?, ?> entry : map.entrySet()) {
			JsonNode json = toJson(entry.getValue(), typed, depth);
			if (json == null || !(entry.getKey() instanceof String key)) {
				return null;
			}
			object.set(key, json);
		}
		return object;
	}

	private static @Nullable Object fromJson(JsonNode json, boolean typed) {
		if (json.isArray()) {
			List<@Nullable Object> list = new ArrayList<>();
			json.forEach((element) -> list.add(fromJson(element, typed)));
			return list;
		}
		if (json.isObject() && typed && !json.has("map")) {
			return json.has("tree") ? json.get("tree") : TypedValues.read(json);
		}
		if (json.isObject()) {
			Map<String, @Nullable Object> map = new LinkedHashMap<>();
			(typed ? json.required("map") : json).forEachEntry((key, value) -> map.put(key, fromJson(value, typed)));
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
