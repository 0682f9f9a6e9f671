package dev.toolcall.model.dialect;

import java.util.Collections;
import java.util.IdentityHashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;

import dev.toolcall.model.wire.Json;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ObjectNode;

/**
 * Makes a schema's root one plain object, since providers refuse a union there. It gets
 * the properties of all its branches, and its description says which go together.
 */
final class FlatRoot {

	/** References can make a short schema stand for very many branches. */
	private static final int MAX_BRANCHES = 500;

	private static final List<String> COMBINING = List.of("$ref", "allOf", "anyOf", "oneOf");

	private static final List<String> CONDITIONS = List.of("not", "enum", "const", "if", "then", "else",
			"dependentRequired", "dependentSchemas", "patternProperties");

	private final ObjectNode root;

	private final Set<JsonNode> open = Collections.newSetFromMap(new IdentityHashMap<>());

	private int branches;

	private FlatRoot(ObjectNode root) {
		this.root = root;
	}

	/** Return a gathered schema's flat form, which may share its parts. */
	static ObjectNode of(ObjectNode schema) {
		ObjectNode flat = Json.object().setAll(schema).put("type", "object");
		if (COMBINING.stream().anyMatch(schema::has)) {
			Form form = new FlatRoot(schema).read(schema, new Form());
			flat.remove(COMBINING).remove(CONDITIONS).remove(List.of("required", "description"));
			flat.set("properties", form.properties());
			if (!form.required.isEmpty()) {
				flat.set("required", Json.tree(form.required));
			}
			if (!form.notes.isEmpty()) {
				flat.put("description", String.join(" ", form.notes));
			}
		}
		List.of("not", "enum", "const").forEach((keyword) -> Subschemas.demote(flat, keyword));
		flat.putIfAbsent("properties", Json.object());
		return flat;
	}

	private Form read(JsonNode schema, Form form) {
		if (!schema.isObject() || ++this.branches > MAX_BRANCHES || !this.open.add(schema)) {
			return form;
		}
		schema.path("properties").forEachEntry((name, property) -> add(form.certain, name, property));
		schema.path("required").forEach((name) -> form.required.add(name.asString("")));
		if (!Json.text(schema, "description").isEmpty()) {
			form.notes.add(Json.text(schema, "description"));
		}
		ObjectNode conditions = Json.object().setAll((ObjectNode) schema).retain(CONDITIONS);
		if (!conditions.isEmpty()) {
			form.notes.add("Also: " + Json.write(conditions));
		}
		read(Definitions.target(schema, this.root), form);
		schema.path("allOf").forEach((part) -> read(part, form));
		choose(schema.path("anyOf"), "at least one", form);
		choose(schema.path("oneOf"), "exactly one", form);
		this.open.remove(schema);
		return form;
	}

	private void choose(JsonNode union, String count, Form form) {
		List<Form> choices = union.valueStream().map((branch) -> read(branch, new Form())).toList();
		if (choices.isEmpty()) {
			return;
		}
		Map<String, Set<JsonNode>> variants = new LinkedHashMap<>();
		choices.forEach((choice) -> choice.properties().forEachEntry((name, value) -> add(variants, name, value)));
		variants.forEach((name, values) -> {
			if (choices.stream().allMatch((choice) -> choice.certain.containsKey(name))) {
				add(form.certain, name, combine("anyOf", values));
			}
			else {
				values.forEach((value) -> add(form.possible, name, value));
			}
		});
		choices.get(0).required.stream()
			.filter((name) -> choices.stream().allMatch((choice) -> choice.required.contains(name)))
			.forEach(form.required::add);
		form.notes.add(choices.stream()
			.map(Form::summary)
			.collect(Collectors.joining(" or ", "The arguments must fit " + count + " of: ", ".")));
	}

	private static void add(Map<String, Set<JsonNode>> properties, String name, JsonNode schema) {
		// A branch forbids a property with "false", and so does not have it.
		if (schema.isObject() || schema.asBoolean(false)) {
			properties.computeIfAbsent(name, (key) -> new LinkedHashSet<>())
				.add(schema.isObject() ? schema : Json.object());
		}
	}

	private static JsonNode combine(String keyword, Set<JsonNode> schemas) {
		return (schemas.size() == 1) ? schemas.iterator().next()
				: Json.object().set(keyword, Json.array().addAll(schemas));
	}

	/** What the root, or one of its branches, says of the arguments. */
	private static final class Form {

		/** The schemas that all hold for a property. */
		private final Map<String, Set<JsonNode>> certain = new LinkedHashMap<>();

		/** The schemas that a property has in only some branches. */
		private final Map<String, Set<JsonNode>> possible = new LinkedHashMap<>();

		private final Set<String> required = new LinkedHashSet<>();

		private final Set<String> notes = new LinkedHashSet<>();

		ObjectNode properties() {
			ObjectNode properties = Json.object();
			this.certain.forEach((name, schemas) -> properties.set(name, intersect(schemas)));
			this.possible.forEach((name, schemas) -> properties.putIfAbsent(name, combine("anyOf", schemas)));
			return properties;
		}

		// One schema where that says the same, since some servers drop an allOf.
		private static JsonNode intersect(Set<JsonNode> schemas) {
			ObjectNode all = Json.object();
			for (JsonNode schema : schemas) {
				for (Map.Entry<String, JsonNode> field : schema.properties()) {
					JsonNode earlier = all.putIfAbsent(field.getKey(), field.getValue());
					if (earlier != null && !earlier.equals(field.getValue()) && !field.getKey().equals("description")) {
						return combine("allOf", schemas);
					}
				}
			}
			return all;
		}

		String summary() {
			ObjectNode properties = properties();
			Set<String> names = new LinkedHashSet<>(properties.propertyNames());
			names.addAll(this.required);
			String members = names.stream().map((name) -> {
				JsonNode property = properties.path(name);
				JsonNode value = property.has("const") ? property.get("const") : property.path("enum");
				String fixed = value.isMissingNode() ? ""
						: (property.has("const") ? " = " : " in ") + Json.write(value);
				return (this.required.contains(name) ? "" : "optional ") + name + fixed;
			}).collect(Collectors.joining(", "));
			return "(" + members + ((members.isEmpty() || this.notes.isEmpty()) ? "" : "; ")
					+ String.join(" ", this.notes) + ")";
		}

	}

}
