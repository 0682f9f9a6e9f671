package dev.toolcall.schema.shape;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BiFunction;

import dev.toolcall.Internal;
import dev.toolcall.schema.json.Check;
import dev.toolcall.schema.json.Coercions;
import dev.toolcall.schema.json.JsonText;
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
@Internal
public record SimpleShape(String type, Map<String, JsonNode> keywords, String expected,
		BiFunction<JsonNode, Check, @Nullable JsonNode> spelling) implements Shape {

	public static final SimpleShape ANY = of("", "a JSON value", (value, check) -> value);

	public static final SimpleShape STRING = of("string", "a string", (value, check) -> Coercions.string(value));

	public static SimpleShape of(String type, String expected,
			BiFunction<JsonNode, Check, @Nullable JsonNode> spelling) {
		return new SimpleShape(type, Map.of(), expected, spelling);
	}

	/** Return a shape that takes only the given values. */
	public static SimpleShape choice(List<JsonNode> choices) {
		List<String> types = choices.stream().map(SimpleShape::typeOf).distinct().toList();
		String type = types.stream().allMatch(List.of("integer", "number")::contains) ? "number" : "";
		return of((types.size() == 1) ? types.get(0) : type, Check.oneOf(choices),
				(value, check) -> Coercions.choice(value, choices, check))
			.with("enum", JsonText.NODES.arrayNode().addAll(choices));
	}

	public SimpleShape with(String keyword, String value) {
		return with(keyword, JsonText.NODES.stringNode(value));
	}

	public SimpleShape with(String keyword, JsonNode value) {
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

	@Override
	public boolean emptyTextIsNoValue() {
		return Shape.super.emptyTextIsNoValue() || (this.keywords.containsKey("enum")
				&& this.spelling.apply(JsonText.NODES.stringNode(""), new Check()) == null);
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
