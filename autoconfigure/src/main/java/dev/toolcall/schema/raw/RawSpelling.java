package dev.toolcall.schema.raw;

import java.net.URLDecoder;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.IdentityHashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import java.util.regex.Pattern;

import dev.toolcall.schema.json.Check;
import dev.toolcall.schema.json.Coercions;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ArrayNode;
import tools.jackson.databind.node.ObjectNode;

/**
 * Applies the {@link Coercions} to a value by a raw schema. It judges nothing, and leaves
 * alone whatever the schema may take as it is.
 */
final class RawSpelling {

	private static final Set<String> ALL_TYPES = Set.of("null", "boolean", "integer", "number", "string", "array",
			"object");

	private static final Set<String> NUMERIC_TYPES = Set.of("integer", "number", "null");

	private static final Set<String> TIME_FORMATS = Set.of("date", "time", "date-time", "duration");

	private final JsonNode schema;

	private final Set<String> required = new HashSet<>();

	private final Map<String, RawSpelling> properties = new HashMap<>();

	private final Map<Pattern, RawSpelling> patterns = new LinkedHashMap<>();

	private final List<RawSpelling> tuple = new ArrayList<>();

	/** What applies as well: {@code $ref} and {@code allOf}. */
	private final List<RawSpelling> all = new ArrayList<>();

	/** What may apply: {@code anyOf} and {@code oneOf}. */
	private final List<RawSpelling> any = new ArrayList<>();

	private final List<JsonNode> choices = new ArrayList<>();

	private Set<String> types = ALL_TYPES;

	private @Nullable RawSpelling items;

	private @Nullable RawSpelling others;

	private RawSpelling(JsonNode schema) {
		this.schema = schema;
	}

	static RawSpelling of(JsonNode root) {
		IdentityHashMap<JsonNode, RawSpelling> known = new IdentityHashMap<>();
		RawSpelling spelling = compile(root, root, known);
		Set<RawSpelling> finite = new HashSet<>();
		known.values().forEach((one) -> one.assertFinite(new HashSet<>(), finite));
		return spelling;
	}

	private static RawSpelling compile(JsonNode schema, JsonNode root, IdentityHashMap<JsonNode, RawSpelling> known) {
		RawSpelling spelling = known.get(schema);
		if (spelling == null) {
			spelling = new RawSpelling(schema);
			known.put(schema, spelling);
			spelling.readOwn();
			spelling.readParts((part) -> compile(part, root, known), root);
		}
		return spelling;
	}

	private void readOwn() {
		JsonNode type = this.schema.path("type");
		if (!type.isMissingNode()) {
			this.types = type.isArray() ? Set.copyOf(type.valueStream().map(JsonNode::asString).toList())
					: Set.of(type.asString(""));
		}
		this.schema.path("required").forEach((name) -> this.required.add(name.asString()));
		this.schema.path("enum").forEach(this.choices::add);
		this.schema.optional("const").ifPresent(this.choices::add);
	}

	private void readParts(Function<JsonNode, RawSpelling> compiler, JsonNode root) {
		JsonNode schema = this.schema;
		schema.path("properties").forEachEntry((name, part) -> this.properties.put(name, compiler.apply(part)));
		schema.path("patternProperties")
			.forEachEntry((regex, part) -> this.patterns.put(Pattern.compile(regex), compiler.apply(part)));
		JsonNode items = schema.path("items");
		(items.isArray() ? items : schema.path("prefixItems")).forEach((part) -> this.tuple.add(compiler.apply(part)));
		this.items = items.isObject() ? compiler.apply(items) : null;
		JsonNode others = schema.path("additionalProperties");
		this.others = others.isObject() ? compiler.apply(others) : null;
		schema.path("allOf").forEach((part) -> this.all.add(compiler.apply(part)));
		schema.path(schema.has("anyOf") ? "anyOf" : "oneOf").forEach((part) -> this.any.add(compiler.apply(part)));
		String reference = schema.path("$ref").asString("");
		if (reference.equals("#") || reference.startsWith("#/")) {
			String pointer = URLDecoder.decode(reference.substring(1).replace("+", "%2B"), StandardCharsets.UTF_8);
			this.all.add(compiler.apply(root.at(pointer)));
		}
	}

	private void assertFinite(Set<RawSpelling> path, Set<RawSpelling> finite) {
		if (finite.contains(this)) {
			return;
		}
		if (!path.add(this)) {
			throw new IllegalArgumentException("its schema has a $ref that leads back to itself with no property or "
					+ "item between, so no check would end. Remove that $ref.");
		}
		this.all.forEach((part) -> part.assertFinite(path, finite));
		this.any.forEach((part) -> part.assertFinite(path, finite));
		finite.add(this);
	}

	JsonNode respell(JsonNode given, Check check) {
		JsonNode value = respellItself(given, check);
		if (value instanceof ObjectNode object) {
			respellProperties(object, check);
		}
		else if (value instanceof ArrayNode array) {
			respellItems(array, check);
		}
		for (RawSpelling part : this.all) {
			value = part.respell(value, check);
		}
		return this.any.isEmpty() ? value : respellAsOneOf(value, check);
	}

	private JsonNode respellItself(JsonNode value, Check check) {
		JsonNode proper = hasType(value) ? value : convert(value, check);
		proper = (proper != null) ? proper : value;
		JsonNode choice = this.choices.isEmpty() ? null : Coercions.choice(proper, this.choices, check);
		return (choice != null) ? choice.deepCopy() : proper;
	}

	private @Nullable JsonNode convert(JsonNode value, Check check) {
		JsonNode proper = null;
		if (this.types.contains("number") || this.types.contains("integer")) {
			proper = this.types.contains("number") ? Coercions.number(value, check) : Coercions.integer(value, check);
		}
		if (proper == null && this.types.contains("boolean")) {
			proper = Coercions.bool(value);
		}
		if (proper == null && (this.types.contains("array") || this.types.contains("object"))) {
			proper = Coercions.container(value, check);
		}
		if (proper == null && this.types.contains("string") && !isTime()) {
			proper = Coercions.string(value);
		}
		return (proper != null && hasType(proper)) ? proper : null;
	}

	private void respellProperties(ObjectNode object, Check check) {
		var entries = object.properties().iterator();
		while (entries.hasNext()) {
			Map.Entry<String, JsonNode> entry = entries.next();
			RawSpelling declared = this.properties.get(entry.getKey());
			RawSpelling part = (declared != null) ? declared : undeclared(entry.getKey());
			if (declared != null && declared.isNoValue(entry.getValue()) && !this.required.contains(entry.getKey())) {
				entries.remove();
			}
			else if (part != null) {
				check.enter(entry.getKey());
				entry.setValue(part.respell(entry.getValue(), check));
				check.leave();
			}
		}
	}

	private boolean isNoValue(JsonNode value) {
		return value.isNull() ? !mayTake(value) : Coercions.isEmptyText(value) && emptyTextIsNoValue();
	}

	/** Return whether this is a number, a choice or a time, none of which can be "". */
	private boolean emptyTextIsNoValue() {
		if (!this.choices.isEmpty()) {
			return this.choices.stream().noneMatch(Coercions::isEmptyText);
		}
		return NUMERIC_TYPES.containsAll(this.types) || isTime()
				|| this.all.stream().anyMatch(RawSpelling::emptyTextIsNoValue)
				|| (!this.any.isEmpty() && this.any.stream().allMatch(RawSpelling::emptyTextIsNoValue));
	}

	private boolean isTime() {
		return TIME_FORMATS.contains(this.schema.path("format").asString(""));
	}

	private @Nullable RawSpelling undeclared(String name) {
		for (Map.Entry<Pattern, RawSpelling> pattern : this.patterns.entrySet()) {
			if (pattern.getKey().matcher(name).find()) {
				return pattern.getValue();
			}
		}
		return this.others;
	}

	private void respellItems(ArrayNode array, Check check) {
		for (int i = 0; i < array.size(); i++) {
			RawSpelling part = (i < this.tuple.size()) ? this.tuple.get(i) : this.items;
			if (part != null) {
				check.enter(i);
				array.set(i, part.respell(array.get(i), check));
				check.leave();
			}
		}
	}

	/** The meaning is plain only if one branch is left, or all that are left agree. */
	private JsonNode respellAsOneOf(JsonNode value, Check check) {
		List<RawSpelling> fitting = this.any.stream().filter((branch) -> branch.mayTake(value)).toList();
		if (!fitting.isEmpty() || value.isContainer()) {
			return (fitting.size() == 1) ? fitting.get(0).respell(value, check) : value;
		}
		JsonNode embedded = Coercions.container(value, check);
		if (embedded != null) {
			return mayTake(embedded) ? respellAsOneOf(embedded, check) : value;
		}
		List<JsonNode> readings = this.any.stream()
			.map((branch) -> branch.respell(value, check))
			.filter(this::mayTake)
			.distinct()
			.toList();
		return (readings.size() == 1) ? readings.get(0) : value;
	}

	/** Return whether a value may fit, going by its type, its keys and its tags. */
	private boolean mayTake(JsonNode value) {
		boolean typed = hasType(value) || (value.isNumber() && this.types.contains("integer"));
		return typed && (this.choices.isEmpty() || this.choices.contains(value))
				&& (!value.isObject() || mayTakeKeys(value))
				&& this.all.stream().allMatch((part) -> part.mayTake(value))
				&& (this.any.isEmpty() || this.any.stream().anyMatch((part) -> part.mayTake(value)));
	}

	private boolean mayTakeKeys(JsonNode object) {
		return this.required.stream().allMatch(object::has) && object.propertyStream().allMatch((entry) -> {
			RawSpelling part = this.properties.get(entry.getKey());
			if (part == null) {
				return !this.patterns.isEmpty() || this.schema.path("additionalProperties").asBoolean(true);
			}
			return part.choices.isEmpty() || entry.getValue().isNull()
					|| Coercions.choice(entry.getValue(), part.choices, new Check()) != null;
		});
	}

	private boolean hasType(JsonNode value) {
		return switch (value.getNodeType()) {
			case NUMBER ->
				this.types.contains("number") || (value.isIntegralNumber() && this.types.contains("integer"));
			case STRING -> this.types.contains("string");
			case BOOLEAN -> this.types.contains("boolean");
			case ARRAY -> this.types.contains("array");
			case OBJECT -> this.types.contains("object");
			default -> this.types.contains("null");
		};
	}

}
