package dev.toolcall.model.dialect;

import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;

import dev.toolcall.model.wire.Json;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ObjectNode;

/**
 * Finds the schemas within a schema, and tells them from data and names that look alike.
 */
final class Subschemas {

	private static final Set<String> DIRECT = Set.of("items", "prefixItems", "additionalItems", "unevaluatedItems",
			"contains", "additionalProperties", "unevaluatedProperties", "propertyNames", "contentSchema", "allOf",
			"anyOf", "oneOf", "not", "if", "then", "else");

	private static final Set<String> BY_NAME = Set.of("properties", "patternProperties", "dependentSchemas",
			"dependencies", "$defs", "definitions");

	private Subschemas() {
	}

	static List<ObjectNode> of(ObjectNode schema) {
		List<ObjectNode> found = new ArrayList<>();
		schema.forEachEntry((keyword, value) -> {
			boolean direct = DIRECT.contains(keyword);
			if (direct || BY_NAME.contains(keyword)) {
				for (JsonNode each : (direct && value.isObject()) ? List.of(value) : value) {
					if (each instanceof ObjectNode subschema) {
						found.add(subschema);
					}
				}
			}
		});
		return found;
	}

	/** Visit a schema, and then all that is within it once the visitor has changed it. */
	static void walk(ObjectNode schema, Consumer<ObjectNode> visitor) {
		visitor.accept(schema);
		of(schema).forEach((subschema) -> walk(subschema, visitor));
	}

	static boolean allows(JsonNode schema, String type) {
		return Json.text(schema, "type").equals(type)
				|| schema.path("type").valueStream().anyMatch((each) -> type.equals(each.asString("")));
	}

	/** Say in a schema's description what the schema itself may not. */
	static void describe(ObjectNode schema, String words) {
		schema.put("description", (Json.text(schema, "description") + " " + words).strip());
	}

	/** Move a keyword, if it is there, into the description. */
	static void demote(ObjectNode schema, String keyword) {
		JsonNode value = schema.remove(keyword);
		if (value != null) {
			describe(schema, "(" + keyword + ": " + Json.write(value) + ")");
		}
	}

}
