package dev.toolcall.schema;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BiFunction;
import java.util.stream.Collectors;

import org.jspecify.annotations.Nullable;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ObjectNode;

/**
 * A shape with no parts.
 *
 * @param type the schema's type, or an empty text
 * @param keywords the rest of the schema
 * @param expected what is accepted, in words
 * @param spelling gives a value's proper spelling, or null to refuse it
 */
record SimpleShape(String type, Map<String, JsonNode> keywords, String expected,
		BiFunction<JsonNode, Check, @Nullable JsonNode> spelling) implements Shape {

	static final SimpleShape ANY = of("", "a JSON value", (value, check) -> value);

	static final SimpleShape STRING = of("string", "a string", (value, check) -> value.isString() ? value : null);

	static SimpleShape of(String type, String expected, BiFunction<JsonNode, Check, @Nullable JsonNode> spelling) {
		return new SimpleShape(type, Map.of(), expected, spelling);
	}

	/** Return a shape that takes only the given values. */
	static SimpleShape choice(List<JsonNode> choices) {
		List<String> types = choices.stream().map(SimpleShape::typeOf).distinct().toList();
		String type = types.stream().allMatch(List.of("integer", "number")::contains) ? "number" : "";
		return of((types.size() == 1) ? types.get(0) : type, oneOf(choices),
				(value, check) -> Coercions.choice(value, choices, check))
			.with("enum", JsonText.NODES.arrayNode().addAll(choices));
	}

	static String oneOf(List<JsonNode> choices) {
		return choices.stream()
			.map(JsonNode::toString)
			.collect(Collectors.joining(", ", (choices.size() > 1) ? "one of " : "", ""));
	}

	SimpleShape with(String keyword, String value) {
		return with(keyword, JsonText.NODES.stringNode(value));
	}

	SimpleShape with(String keyword, JsonNode value) {
		Map<String, JsonNode> keywords = new LinkedHashMap<>(this.keywords);
		keywords.put(keyword, value);
		return new SimpleShape(this.type, keywords, this.expected, this.spelling);
	}

	@Override
	public ObjectNode describe(SchemaWriter writer) {
		ObjectNode schema = typed();
		this.keywords.forEach((keyword, value) -> schema.set(keyword, value.deepCopy()));
		return schema;
	}

	@Override
	public @Nullable JsonNode check(JsonNode value, Check check) {
		JsonNode accepted = this.spelling.apply(value, check);
		return (accepted != null) ? accepted : check.refuse(this.expected, value);
	}

	private static String typeOf(JsonNode value) {
		return switch (value.getNodeType()) {
			case STRING -> "string";
			case BOOLEAN -> "boolean";
			case NUMBER -> value.isIntegralNumber() ? "integer" : "number";
			default -> "";
		};
	}

}
