package dev.toolcall.support;

import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import java.util.stream.Stream;

import com.networknt.schema.Schema;
import com.networknt.schema.SchemaLocation;
import com.networknt.schema.SchemaRegistry;
import com.networknt.schema.SpecificationVersion;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.MissingNode;

/**
 * The part of {@link ProviderRules} that is about one tool's schema.
 */
final class SchemaRules {

	private static final Schema DRAFT_2020 = SchemaRegistry.withDefaultDialect(SpecificationVersion.DRAFT_2020_12)
		.getSchema(SchemaLocation.of(SpecificationVersion.DRAFT_2020_12.getDialectId()));

	private static final Set<String> STRICT_KEYWORDS = Set.of("type", "title", "description", "enum", "const", "anyOf",
			"$defs", "$ref", "items", "minItems", "pattern", "format", "properties", "required",
			"additionalProperties");

	private static final Set<String> OPENAI_BOUNDS = Set.of("maxItems", "minimum", "maximum", "exclusiveMinimum",
			"exclusiveMaximum", "multipleOf");

	private static final Pattern NO_REGEX = Pattern.compile("\\\\[pP]\\{|\\(\\?<\\w|\\\\[Qzh]");

	private final List<String> refusals = new ArrayList<>();

	private final JsonNode root;

	private final List<JsonNode> schemas;

	SchemaRules(JsonNode root) {
		this.root = root;
		this.schemas = within(root).toList();
	}

	private static Stream<JsonNode> within(JsonNode schema) {
		Stream<JsonNode> inner = schema.propertyStream().flatMap((field) -> switch (field.getKey()) {
			case "properties", "patternProperties", "dependentSchemas", "$defs", "definitions", "anyOf", "oneOf",
					"allOf", "prefixItems" ->
				field.getValue().valueStream();
			case "items", "additionalProperties", "contains", "not", "if", "then", "else" ->
				Stream.of(field.getValue());
			default -> Stream.empty();
		});
		return Stream.concat(Stream.of(schema), inner.filter(JsonNode::isObject).flatMap(SchemaRules::within));
	}

	SchemaRules everywhere() {
		refuse(!this.root.path("type").asString("").equals("object") || !this.root.has("properties")
				|| Stream.of("anyOf", "oneOf", "allOf", "enum", "not", "$ref").anyMatch(this.root::has),
				"the root is no plain object");
		each((schema) -> isOf(schema, "array") && !schema.path("items").isObject(), "an array has no items");
		each((schema) -> Stream
			.concat(Stream.of(schema.path("pattern").asString("")),
					schema.path("patternProperties").propertyNames().stream())
			.anyMatch(NO_REGEX.asPredicate()), "a pattern is not a regex");
		each((schema) -> schema.has("$ref") && !target(schema).isObject(), "a reference leads nowhere");
		return this;
	}

	SchemaRules anthropic() {
		refuse(!DRAFT_2020.validate(this.root).isEmpty()
				|| !this.root.path("$schema").asString("2020-12").contains("2020-12"), "not draft 2020-12");
		each((schema) -> !schema.path("properties")
			.propertyNames()
			.stream()
			.allMatch((name) -> name.matches("[a-zA-Z0-9_.-]{1,64}")), "a property's name");
		return this;
	}

	/** A large schema may keep them: that loses less than a request that never fits. */
	void noNeedlessReferences() {
		each((schema) -> schema.has("$ref") && !isRecursive(schema) && this.root.toString().length() < 30_000,
				"a reference is dropped");
	}

	void openAiStrict() {
		strict(OPENAI_BOUNDS);
		each((schema) -> schema.path("required").size() != schema.path("properties").size(), "a property is optional");
		each((schema) -> schema.has("$ref") && schema.size() > 1, "a reference has more beside it");
		each((schema) -> Stream.concat(schema.path("enum").valueStream(), Stream.of(schema.path("const")))
			.anyMatch((value) -> value.asString("").contains("\n")), "a line break in a literal");
	}

	SchemaRules anthropicStrict() {
		strict(Set.of());
		each((schema) -> schema.has("enum") && schema.path("type").isArray(), "an enum beside a list of types");
		each((schema) -> schema.path("minItems").asInt(0) > 1, "minItems is over 1");
		each((schema) -> schema.has("$ref") && isRecursive(schema), "it is recursive");
		return this;
	}

	private void strict(Set<String> further) {
		each((schema) -> !schema.propertyNames()
			.stream()
			.allMatch((name) -> STRICT_KEYWORDS.contains(name) || further.contains(name)), "a keyword is not allowed");
		each((schema) -> Stream.of("type", "anyOf", "$ref").noneMatch(schema::has), "a value has no type");
		each((schema) -> isOf(schema, "object") && schema.path("additionalProperties").asBoolean(true),
				"an object is open");
	}

	long optional() {
		return this.schemas.stream()
			.mapToLong((schema) -> schema.path("properties").size() - schema.path("required").size())
			.sum();
	}

	long unions() {
		return this.schemas.stream()
			.flatMap((schema) -> schema.path("properties").valueStream())
			.filter((property) -> property.has("anyOf") || property.path("type").isArray())
			.count();
	}

	List<String> refusals() {
		return this.refusals;
	}

	private JsonNode target(JsonNode schema) {
		String address = schema.path("$ref").asString("");
		return address.matches("#(/.*)?") ? this.root.at(address.substring(1)) : MissingNode.getInstance();
	}

	private boolean isRecursive(JsonNode reference) {
		Set<JsonNode> reached = new HashSet<>();
		reach(reference, reached);
		return reached.contains(reference.get("$ref"));
	}

	private void reach(JsonNode reference, Set<JsonNode> reached) {
		within(target(reference)).filter((schema) -> schema.has("$ref") && reached.add(schema.get("$ref")))
			.toList()
			.forEach((schema) -> reach(schema, reached));
	}

	private static boolean isOf(JsonNode schema, String type) {
		return schema.path("type").toString().contains(type);
	}

	private void each(Predicate<JsonNode> broken, String rule) {
		this.schemas.stream().filter(broken).findFirst().ifPresent((schema) -> refuse(true, rule + " in " + schema));
	}

	private void refuse(boolean broken, String rule) {
		if (broken) {
			this.refusals.add(rule);
		}
	}

}
