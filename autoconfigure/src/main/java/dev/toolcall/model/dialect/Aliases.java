package dev.toolcall.model.dialect;

import java.text.Normalizer;
import java.util.ArrayDeque;
import java.util.Collections;
import java.util.Deque;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;

import dev.toolcall.model.wire.Json;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ArrayNode;
import tools.jackson.databind.node.ObjectNode;

/**
 * The names under which one tool's parameters are sent, where their own are refused. An
 * alias holds only where the schema has that parameter, so a map's keys are left alone.
 */
final class Aliases {

	private static final Pattern ACCEPTED = Pattern.compile("[\\w.-]{1,64}");

	/** Leaves room for a number that makes an alias unique. */
	private static final int MAX_STEM = 56;

	private static final List<String> KEYED = List.of("properties", "dependentRequired", "dependentSchemas");

	private static final List<String> SAME_VALUE = List.of("allOf", "anyOf", "oneOf", "dependentSchemas");

	private final Map<String, String> aliases = new HashMap<>();

	private final Map<String, String> originals = new HashMap<>();

	private final ObjectNode root;

	private Aliases(ObjectNode root) {
		this.root = root;
	}

	/**
	 * Rename the parameters in a gathered schema, which must not change afterwards.
	 * @return the aliases, or null if none was needed
	 */
	static @Nullable Aliases apply(ObjectNode root) {
		Set<String> names = new LinkedHashSet<>();
		Subschemas.walk(root, (schema) -> namesIn(schema).forEach(names::add));
		Aliases result = new Aliases(root);
		for (String name : List.copyOf(names)) {
			if (!ACCEPTED.matcher(name).matches()) {
				String stem = stem(name);
				String alias = stem;
				for (int i = 2; !names.add(alias); i++) {
					alias = stem + "_" + i;
				}
				result.aliases.put(name, alias);
				result.originals.put(alias, name);
			}
		}
		if (result.aliases.isEmpty()) {
			return null;
		}
		Subschemas.walk(root, result::rename);
		return result;
	}

	private static String stem(String name) {
		String plain = Normalizer.normalize(name, Normalizer.Form.NFKD)
			.replaceAll("\\p{M}", "")
			.replaceAll("[^\\w.-]+|^$", "_");
		return plain.substring(0, Math.min(plain.length(), MAX_STEM));
	}

	private static Stream<String> namesIn(JsonNode schema) {
		return Stream.concat(KEYED.stream().flatMap((keyword) -> schema.path(keyword).propertyNames().stream()),
				listsIn(schema).flatMap(JsonNode::valueStream).map((name) -> name.asString("")));
	}

	private static Stream<JsonNode> listsIn(JsonNode schema) {
		return Stream.concat(Stream.of(schema.path("required")), schema.path("dependentRequired").valueStream())
			.filter(JsonNode::isArray);
	}

	private void rename(ObjectNode schema) {
		if (namesIn(schema).noneMatch(this.aliases::containsKey)) {
			return;
		}
		Subschemas.demote(schema, "propertyNames");
		schema.path("properties").forEachEntry((name, property) -> {
			if (this.aliases.containsKey(name) && property instanceof ObjectNode described) {
				// Descriptions, and the errors that the model is told, use the real name.
				Subschemas.describe(described, "(stands for " + Json.write(Json.string(name)) + ")");
			}
		});
		listsIn(schema).forEach((list) -> {
			for (int i = 0; i < list.size(); i++) {
				((ArrayNode) list).set(i, alias(list.get(i).asString("")));
			}
		});
		for (String keyword : KEYED) {
			if (schema.get(keyword) instanceof ObjectNode before) {
				ObjectNode after = schema.putObject(keyword);
				before.forEachEntry((name, value) -> after.set(alias(name), value));
			}
		}
	}

	private String alias(String name) {
		return this.aliases.getOrDefault(name, name);
	}

	/** Return the place of the arguments as a whole. */
	Place top() {
		return new Place(Stream.of(this.root));
	}

	/** A place in the arguments, known by all the schemas that may describe it. */
	final class Place {

		private final Set<JsonNode> schemas = Collections.newSetFromMap(new IdentityHashMap<>());

		private Place(Stream<JsonNode> described) {
			Deque<JsonNode> unvisited = described.collect(Collectors.toCollection(ArrayDeque::new));
			for (JsonNode next = unvisited.poll(); next != null; next = unvisited.poll()) {
				if (next.isObject() && this.schemas.add(next)) {
					unvisited.add(Definitions.target(next, Aliases.this.root));
					Stream.of("if", "then", "else").map(next::path).forEach(unvisited::add);
					SAME_VALUE.stream().map(next::path).flatMap(JsonNode::valueStream).forEach(unvisited::add);
				}
			}
		}

		/** Return the name that a key of this place is sent under. */
		String outward(String key) {
			String alias = Aliases.this.aliases.get(key);
			return (alias != null && declares(alias)) ? alias : key;
		}

		/** Return the name that a key of this place stands for. */
		String inward(String key) {
			String original = Aliases.this.originals.get(key);
			return (original != null && declares(key)) ? original : key;
		}

		private boolean declares(String alias) {
			return this.schemas.stream().flatMap(Aliases::namesIn).anyMatch(alias::equals);
		}

		Place member(String key) {
			String sent = outward(key);
			return new Place(this.schemas.stream()
				.flatMap((schema) -> schema.path("properties").has(sent)
						? Stream.of(schema.path("properties").path(sent))
						: Stream.concat(Stream.of("additionalProperties", "unevaluatedProperties").map(schema::path),
								schema.path("patternProperties").valueStream())));
		}

		Place item() {
			return new Place(this.schemas.stream()
				.flatMap((schema) -> Stream.concat(Stream.of("items", "contains", "unevaluatedItems").map(schema::path),
						schema.path("prefixItems").valueStream())));
		}

		/** Return whether a text here can only be an object or a list, encoded twice. */
		boolean takesNoText() {
			return this.schemas.stream().noneMatch((schema) -> Subschemas.allows(schema, "string")) && this.schemas
				.stream()
				.anyMatch((schema) -> Subschemas.allows(schema, "object") || Subschemas.allows(schema, "array"));
		}

	}

}
