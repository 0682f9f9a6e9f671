package dev.toolcall.model.dialect;

import java.net.URLDecoder;
import java.nio.charset.StandardCharsets;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.IdentityHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

import dev.toolcall.model.wire.Json;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.MissingNode;
import tools.jackson.databind.node.ObjectNode;

/**
 * Makes every reference point to the root or to an entry of its {@code $defs}, so that
 * the rest of a schema can be rewritten freely; and puts definitions in place of
 * references for the servers that drop those.
 */
final class Definitions {

	private static final String PREFIX = "#/$defs/";

	/** A few definitions that each use the next twice would otherwise fill the heap. */
	private static final int MAX_INLINED_CHARACTERS = 64_000;

	private static final int MAX_INLINED_DEPTH = 32;

	private static final List<String> REFERENCES = List.of("$ref", "$dynamicRef", "$recursiveRef");

	private static final List<String> ANCHORS = List.of("$anchor", "$dynamicAnchor", "$recursiveAnchor", "$id", "id");

	private static final Set<String> ANNOTATIONS = Set.of("title", "description", "default", "examples");

	private final ObjectNode source;

	private final Map<String, JsonNode> anchors = new HashMap<>();

	@SuppressWarnings("IdentityHashMapUsage")
	private final Map<JsonNode, String> references = new IdentityHashMap<>();

	private final ObjectNode gathered = Json.object();

	private final Deque<ObjectNode> unvisited = new ArrayDeque<>();

	private Definitions(ObjectNode source) {
		this.source = source;
		this.references.put(source, "#");
		locate(source, "");
	}

	/**
	 * Note what can be referred to. A part with an id is a document of its own, so that
	 * id is put before the references within it.
	 */
	private void locate(ObjectNode schema, String outer) {
		String id = Json.text(schema, schema.has("$id") ? "$id" : "id").replaceFirst("#.*", "");
		String document = (id.isEmpty() || this.references.containsKey(schema)) ? outer : outer + id;
		this.anchors.putIfAbsent(document + "#", schema);
		for (String keyword : ANCHORS) {
			this.anchors.putIfAbsent(document + "#" + Json.text(schema, keyword).replace("#", ""), schema);
		}
		for (String keyword : REFERENCES) {
			if (Json.text(schema, keyword).startsWith("#")) {
				schema.put(keyword, document + Json.text(schema, keyword));
			}
		}
		Subschemas.of(schema).forEach((part) -> locate(part, document));
	}

	/** Return a copy of a schema, with all that it refers to under {@code $defs}. */
	static ObjectNode gather(ObjectNode source) {
		Definitions definitions = new Definitions(source.deepCopy());
		ObjectNode root = definitions.source.deepCopy();
		for (ObjectNode next = root; next != null; next = definitions.unvisited.poll()) {
			Subschemas.walk(next, definitions::redirect);
		}
		return definitions.gathered.isEmpty() ? root : root.set("$defs", definitions.gathered);
	}

	private void redirect(ObjectNode schema) {
		schema.remove(ANCHORS).remove(List.of("$defs", "definitions"));
		for (String keyword : REFERENCES) {
			if (schema.has(keyword)) {
				String address = schema.remove(keyword).asString("");
				if (find(address) instanceof ObjectNode found) {
					schema.put("$ref", this.references.computeIfAbsent(found, (key) -> define(found, address)));
				}
			}
		}
	}

	private JsonNode find(String address) {
		int hash = address.indexOf('#');
		JsonNode document = this.anchors.get(address.substring(0, hash + 1));
		if (document == null) {
			return MissingNode.getInstance();
		}
		JsonNode found = address.startsWith("/", hash + 1) ? follow(document, address.substring(hash + 1))
				: this.anchors.getOrDefault(address, MissingNode.getInstance());
		// Not every draft heeds each spelling of an id, or one beside a reference.
		return (found.isMissingNode() && hash > 0) ? find(address.substring(hash)) : found;
	}

	private static JsonNode follow(JsonNode document, String pointer) {
		try {
			return document.at(URLDecoder.decode(pointer.replace("+", "%2B"), StandardCharsets.UTF_8));
		}
		catch (IllegalArgumentException ex) {
			// A percent sign that stands for itself.
			return document.at(pointer);
		}
	}

	private String define(ObjectNode target, String address) {
		String stem = address.substring(address.lastIndexOf('/') + 1).replaceAll("[^\\w.-]|^$", "_");
		String name = stem;
		for (int i = 2; this.gathered.has(name); i++) {
			name = stem + i;
		}
		ObjectNode copy = target.deepCopy();
		this.gathered.set(name, copy);
		this.unvisited.add(copy);
		return PREFIX + name;
	}

	/** Return what a part of a gathered schema refers to, or a missing node. */
	static JsonNode target(JsonNode schema, JsonNode root) {
		return schema.has("$ref") ? root.at(Json.text(schema, "$ref").substring(1)) : MissingNode.getInstance();
	}

	/**
	 * Return a copy of a gathered schema with only the definitions that it still uses.
	 * @param inline whether those that are not recursive take their references' place
	 */
	static ObjectNode settle(ObjectNode schema, boolean inline) {
		if (!schema.has("$defs")) {
			return schema;
		}
		ObjectNode root = schema.deepCopy();
		Inliner inliner = new Inliner(root.remove("$defs"), inline ? MAX_INLINED_CHARACTERS : 0);
		ObjectNode kept = Json.object();
		Deque<ObjectNode> unvisited = new ArrayDeque<>();
		for (ObjectNode next = root; next != null; next = unvisited.poll()) {
			inliner.expand(next);
			for (String name : usedBy(next)) {
				if (!kept.has(name)) {
					unvisited.add(kept.putObject(name).setAll((ObjectNode) schema.path("$defs").path(name).deepCopy()));
				}
			}
		}
		return kept.isEmpty() ? root : root.set("$defs", kept);
	}

	private static Set<String> usedBy(ObjectNode schema) {
		Set<String> names = new LinkedHashSet<>();
		Subschemas.walk(schema, (each) -> names.add(nameIn(each)));
		names.remove("");
		return names;
	}

	private static String nameIn(JsonNode schema) {
		String address = Json.text(schema, "$ref");
		return address.startsWith(PREFIX) ? address.substring(PREFIX.length()) : "";
	}

	/** Works level by level, so that the bound on size costs the deepest ones. */
	private static final class Inliner {

		private final JsonNode definitions;

		private final Map<String, Set<String>> uses = new HashMap<>();

		/** What inlining each adds; a recursive one has no end. */
		private final Map<String, Integer> sizes = new HashMap<>();

		private int room;

		Inliner(JsonNode definitions, int room) {
			this.definitions = definitions;
			this.room = room;
		}

		void expand(ObjectNode root) {
			List<ObjectNode> level = List.of(root);
			for (int depth = 0; depth < MAX_INLINED_DEPTH && this.room > 0 && !level.isEmpty(); depth++) {
				level.forEach(this::replace);
				level = level.stream().flatMap((schema) -> Subschemas.of(schema).stream()).toList();
			}
		}

		private void replace(ObjectNode schema) {
			for (String name = nameIn(schema); !name.isEmpty() && size(name) <= this.room; name = nameIn(schema)) {
				this.room -= size(name);
				schema.remove("$ref");
				ObjectNode definition = (ObjectNode) this.definitions.path(name).deepCopy();
				if (definition.propertyStream().anyMatch((field) -> clashes(field, schema))) {
					schema.withArrayProperty("allOf").add(definition);
					return;
				}
				String words = Json.text(definition, "description");
				if (!words.isEmpty() && !Json.text(schema, "description").contains(words)) {
					Subschemas.describe(schema, words);
				}
				definition.forEachEntry(schema::putIfAbsent);
			}
		}

		private static boolean clashes(Map.Entry<String, JsonNode> field, ObjectNode schema) {
			return !ANNOTATIONS.contains(field.getKey()) && schema.has(field.getKey())
					&& !field.getValue().equals(schema.get(field.getKey()));
		}

		private int size(String name) {
			return this.sizes.computeIfAbsent(name,
					(key) -> isRecursive(name) ? Integer.MAX_VALUE : Json.write(this.definitions.path(name)).length());
		}

		private boolean isRecursive(String name) {
			Set<String> reached = new HashSet<>();
			Deque<String> unvisited = new ArrayDeque<>();
			for (String next = name; next != null && !reached.contains(name); next = unvisited.poll()) {
				this.uses.computeIfAbsent(next, (key) -> usedBy((ObjectNode) this.definitions.path(key)))
					.stream()
					.filter(reached::add)
					.forEach(unvisited::add);
			}
			return reached.contains(name);
		}

	}

}
