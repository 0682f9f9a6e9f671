package dev.toolcall.model.dialect;

import java.util.List;
import java.util.regex.Pattern;

import dev.toolcall.model.wire.Json;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ObjectNode;

/**
 * Spells one schema's own keywords as draft 2020-12 does, in the forms that every
 * provider takes.
 */
final class Keywords {

	// A provider compiles each pattern with an engine of its own, which lacks these:
	// Unicode classes, Java's escapes, named groups, flags and possessive quantifiers.
	private static final Pattern FOREIGN_SYNTAX = Pattern
		.compile("\\\\[ceEGhHkNpPQRVXz]|\\\\[ux]\\{|\\(\\?[^:=!]|(?<!\\\\)[*+?}]\\+|&&|\\[\\^?]");

	private Keywords() {
	}

	static void update(ObjectNode schema) {
		if (!Json.text(schema, "$schema").contains("2020-12")) {
			schema.remove("$schema");
		}
		bound(schema, "exclusiveMinimum", "minimum");
		bound(schema, "exclusiveMaximum", "maximum");
		items(schema);
		if (schema.remove("dependencies") instanceof ObjectNode dependencies) {
			dependencies.forEachEntry((name, needs) -> schema
				.withObjectProperty(needs.isArray() ? "dependentRequired" : "dependentSchemas")
				.set(name, needs));
		}
		if (isForeign(Json.text(schema, "pattern"))) {
			Subschemas.demote(schema, "pattern");
		}
		if (schema.path("patternProperties").propertyNames().stream().anyMatch(Keywords::isForeign)) {
			Subschemas.demote(schema, "patternProperties");
			schema.remove(List.of("additionalProperties", "unevaluatedProperties"));
		}
	}

	private static boolean isForeign(String pattern) {
		return FOREIGN_SYNTAX.matcher(pattern.replace("\\\\", "_")).find();
	}

	private static void bound(ObjectNode schema, String exclusive, String inclusive) {
		if (schema.path(exclusive).isBoolean() && schema.remove(exclusive).asBoolean() && schema.has(inclusive)) {
			schema.set(exclusive, schema.remove(inclusive));
		}
	}

	private static void items(ObjectNode schema) {
		JsonNode further = schema.remove("additionalItems");
		if (schema.path("items").isArray()) {
			JsonNode tuple = schema.remove("items");
			if (!tuple.isEmpty()) {
				schema.set("prefixItems", tuple);
			}
			if (further != null) {
				schema.set("items", further);
			}
		}
		JsonNode items = schema.path("items");
		if (items.isBoolean() && !items.asBoolean()) {
			int length = schema.path("prefixItems").size();
			schema.put("maxItems", Math.min(length, schema.path("maxItems").asInt(length)));
		}
		if (items.isBoolean() || (items.isMissingNode() && Subschemas.allows(schema, "array"))) {
			schema.putObject("items");
		}
	}

}
