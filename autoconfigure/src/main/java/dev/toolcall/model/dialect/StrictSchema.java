package dev.toolcall.model.dialect;

import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.StringJoiner;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

import dev.toolcall.Internal;
import dev.toolcall.model.ModelException;
import dev.toolcall.model.ToolDefinition;
import dev.toolcall.model.wire.Json;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ArrayNode;
import tools.jackson.databind.node.ObjectNode;

/**
 * A tool's schema, rewritten for a provider's strict mode. A constraint that the mode
 * forbids moves into the description; the tool's own schema still enforces it.
 */
@Internal
public final class StrictSchema {

	private static final int MAX_DEPTH = 10;

	private static final int MAX_PROPERTIES = 5_000;

	private static final int MAX_ENUM_VALUES = 1_000;

	private static final int MAX_CHARACTERS = 120_000;

	private static final Set<String> STRUCTURAL = Set.of("allOf", "not", "if", "then", "else", "patternProperties",
			"prefixItems", "dependentSchemas", "unevaluatedProperties");

	private static final Set<String> HINTS = Set.of("default", "examples", "format", "pattern", "minLength",
			"maxLength", "minimum", "maximum", "exclusiveMinimum", "exclusiveMaximum", "multipleOf", "minItems",
			"maxItems", "uniqueItems", "contains", "minContains", "maxContains", "minProperties", "maxProperties",
			"dependentRequired", "contentEncoding", "contentMediaType", "deprecated");

	private static final Pattern REFERENCE = Pattern.compile("#/\\$defs/(.+)");

	private final StrictRules rules;

	private final JsonNode source;

	private final ObjectNode definitions = Json.object();

	private final Set<String> open = new HashSet<>();

	private final ObjectNode schema;

	private @Nullable String obstacle;

	private int properties;

	private int enumValues;

	private int characters;

	private int optional;

	private int unions;

	StrictSchema(JsonNode source, StrictRules rules) {
		this.source = source;
		this.rules = rules;
		this.schema = rewrite(source, "the arguments", 0);
		require(Json.text(this.schema, "type").equals("object") && !this.schema.has("anyOf"),
				"the arguments are not one plain object");
		require(this.properties <= MAX_PROPERTIES, "it has over " + MAX_PROPERTIES + " properties");
		require(this.enumValues <= MAX_ENUM_VALUES, "it has over " + MAX_ENUM_VALUES + " enum values");
		require(this.characters <= MAX_CHARACTERS, "its names and values pass " + MAX_CHARACTERS + " characters");
		if (!this.definitions.isEmpty()) {
			this.schema.set("$defs", this.definitions);
		}
	}

	/**
	 * Report a tool that has to be strict and cannot be.
	 * @param tool the tool
	 * @param obstacle why not
	 * @return the exception to throw
	 */
	public static ModelException refusal(ToolDefinition tool, String obstacle) {
		return new ModelException(ModelException.Reason.CONFIGURATION, "Tool '" + tool.name() + "' cannot be strict: "
				+ obstacle + ". Change its parameters, or set toolcall.tools.strict=auto.");
	}

	/** Return the rewritten schema, which is of use only if there is no obstacle. */
	public ObjectNode schema() {
		return this.schema;
	}

	/** Return why the rules cannot express the schema, or null if they can. */
	public @Nullable String obstacle() {
		return this.obstacle;
	}

	public int optionalProperties() {
		return this.optional;
	}

	public int unionProperties() {
		return this.unions;
	}

	private ObjectNode rewrite(JsonNode node, String place, int depth) {
		ObjectNode result = Json.object();
		if (!require(depth <= MAX_DEPTH, place + " is nested over " + MAX_DEPTH + " levels deep")) {
			return result;
		}
		StringJoiner hints = new StringJoiner(", ", "(", ")").setEmptyValue("");
		for (Map.Entry<String, JsonNode> field : node.properties()) {
			String keyword = field.getKey();
			JsonNode value = field.getValue();
			switch (keyword) {
				case "type", "title", "description", "enum", "const" -> result.set(keyword, value.deepCopy());
				case "items" -> result.set(keyword, rewrite(value, place, depth + 1));
				case "$ref" -> result.put(keyword, reference(value.asString(""), place, depth));
				case "anyOf", "oneOf" -> {
					require(!result.has("anyOf") && !node.has("properties"), place + " combines a union with more");
					ArrayNode branches = result.putArray("anyOf");
					value.forEach((branch) -> branches.add(rewrite(branch, place, Math.max(depth, 1))));
				}
				default -> {
					require(!STRUCTURAL.contains(keyword), place + " uses '" + keyword + "'");
					if (!node.has("$ref") && this.rules.constraints().test(field)) {
						result.set(keyword, value);
					}
					else if (HINTS.contains(keyword)) {
						hints.add(keyword + ": " + Json.write(value));
					}
				}
			}
		}
		if (hints.length() > 0) {
			Subschemas.describe(result, hints.toString());
		}
		settleType(node, result, place, depth);
		return result;
	}

	private void settleType(JsonNode node, ObjectNode result, String place, int depth) {
		if (result.has("$ref")) {
			require(!node.has("properties") && !result.has("anyOf"), place + " combines a reference with more");
			result.retain("$ref", "description");
			if (result.size() > 1) {
				// A reference may have nothing beside it.
				result.putArray("anyOf").addObject().set("$ref", result.remove("$ref"));
			}
			return;
		}
		if (result.has("anyOf")) {
			result.remove("type");
			return;
		}
		JsonNode values = result.has("const") ? Json.array().add(result.get("const")) : result.path("enum");
		this.enumValues += result.path("enum").size();
		values.forEach((value) -> {
			require(!value.isContainer(), place + " lists values that are objects or arrays");
			this.characters += value.asString("").length();
		});
		if (!result.has("type") && !values.isEmpty()) {
			List<String> types = values.valueStream().map(StrictSchema::typeOf).distinct().toList();
			result.set("type", Json.tree((types.size() == 1) ? types.get(0) : types));
		}
		if (!result.has("type") && (depth == 0 || node.has("properties"))) {
			result.put("type", "object");
		}
		require(result.has("type"), place + " may be any value");
		require(!Subschemas.allows(result, "array") || result.has("items"), place + " is a list of any values");
		if (Subschemas.allows(result, "object")) {
			close(node, result, place, depth);
		}
		if (values.valueStream().anyMatch((value) -> !this.rules.literals().test(value.asString("")))) {
			Subschemas.demote(result, "enum");
			Subschemas.demote(result, "const");
		}
		if (!this.rules.mixedEnums() && result.has("enum") && result.path("type").isArray()) {
			splitByType(result);
		}
	}

	private static void splitByType(ObjectNode schema) {
		JsonNode values = schema.remove("enum");
		ArrayNode branches = Json.array();
		for (JsonNode type : schema.path("type")) {
			String name = type.asString("");
			List<JsonNode> own = values.valueStream()
				.filter((value) -> typeOf(value).equals(name)
						|| (name.equals("integer") && value.canConvertToExactIntegral()))
				.toList();
			if (!own.isEmpty()) {
				ObjectNode branch = branches.addObject().put("type", name);
				if (!name.equals("null")) {
					branch.putArray("enum").addAll(own);
				}
			}
		}
		if (!branches.isEmpty()) {
			schema.retain("title", "description").set("anyOf", branches);
		}
	}

	private void close(JsonNode node, ObjectNode result, String place, int depth) {
		JsonNode others = node.path("additionalProperties");
		require(others.isMissingNode() ? depth == 0 || !node.path("properties").isEmpty()
				: others.isBoolean() && !others.asBoolean(), place + " is a map, or takes keys of any name");
		Set<String> required = new HashSet<>();
		node.path("required").forEach((name) -> required.add(name.asString("")));
		ObjectNode members = result.putObject("properties");
		ArrayNode names = result.putArray("required");
		for (Map.Entry<String, JsonNode> property : node.path("properties").properties()) {
			String name = property.getKey();
			ObjectNode member = rewrite(property.getValue(), "'" + name + "'", depth + 1);
			boolean needed = required.remove(name);
			members.set(name, (needed || !this.rules.allRequired()) ? member : nullable(member));
			if (needed || this.rules.allRequired()) {
				names.add(name);
			}
			this.properties++;
			this.characters += name.length();
			this.optional += needed ? 0 : 1;
			this.unions += (member.has("anyOf") || member.path("type").isArray()) ? 1 : 0;
		}
		require(required.isEmpty(), place + " requires a property that it does not describe");
		result.put("additionalProperties", false);
	}

	private String reference(String target, String place, int depth) {
		Matcher matcher = REFERENCE.matcher(target);
		if (!matcher.matches()) {
			require(this.rules.recursion(), place + " is recursive");
			return target;
		}
		String name = matcher.group(1);
		require(this.rules.recursion() || !this.open.contains(name), place + " is recursive");
		if (!this.definitions.has(name) && require(this.open.size() < 100, "its references are too deep")) {
			this.definitions.putNull(name);
			this.open.add(name);
			this.characters += name.length();
			this.definitions.set(name, rewrite(this.source.path("$defs").path(name), place, depth));
			this.open.remove(name);
		}
		return "#/$defs/" + name;
	}

	private ObjectNode nullable(ObjectNode member) {
		if (member.has("$ref") || member.has("const")) {
			member = Json.object().set("anyOf", Json.array().add(member));
		}
		if (member.get("anyOf") instanceof ArrayNode branches) {
			if (branches.valueStream().noneMatch((branch) -> Subschemas.allows(branch, "null"))) {
				branches.addObject().put("type", "null");
			}
			return member;
		}
		if (!Subschemas.allows(member, "null")) {
			JsonNode type = member.path("type");
			member.set("type", ((type instanceof ArrayNode types) ? types : Json.array().add(type)).add("null"));
		}
		if (member.get("enum") instanceof ArrayNode values && values.valueStream().noneMatch(JsonNode::isNull)) {
			values.addNull();
			this.enumValues++;
		}
		return member;
	}

	private static String typeOf(JsonNode value) {
		return value.getNodeType().name().toLowerCase(Locale.ROOT);
	}

	private boolean require(boolean condition, String otherwise) {
		if (!condition && this.obstacle == null) {
			this.obstacle = otherwise;
		}
		return condition;
	}

}
