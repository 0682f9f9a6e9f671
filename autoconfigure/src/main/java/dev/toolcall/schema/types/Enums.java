package dev.toolcall.schema.types;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

import dev.toolcall.schema.json.JsonText;
import dev.toolcall.schema.shape.Shape;
import dev.toolcall.schema.shape.SimpleShape;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.DeserializationContext;
import tools.jackson.databind.JsonNode;

/**
 * The shapes of enums.
 */
final class Enums {

	private Enums() {
	}

	static Shape of(Decoder decoder, DeserializationContext context) {
		Enum<?>[] constants = (Enum<?>[]) decoder.type().getRawClass().getEnumConstants();
		String[][] declaredAliases = new String[constants.length][];
		context.getAnnotationIntrospector()
			.findEnumAliases(context.getConfig(), context.introspectClassAnnotations(decoder.type()), constants,
					declaredAliases);
		List<JsonNode> choices = new ArrayList<>();
		Map<JsonNode, JsonNode> aliases = new HashMap<>();
		for (int i = 0; i < constants.length; i++) {
			JsonNode spelling = spelling(constants[i], decoder);
			if (spelling != null) {
				choices.add(spelling);
				Stream.ofNullable(declaredAliases[i])
					.flatMap(Stream::of)
					.forEach((alias) -> aliases.put(JsonText.NODES.stringNode(alias), spelling));
			}
		}
		if (choices.isEmpty()) {
			throw Shapes.undescribable(decoder.type(), "it has no constant that Jackson reads back",
					"Give it a @JsonValue that matches its @JsonCreator");
		}
		choices.forEach(aliases::remove);
		SimpleShape shape = SimpleShape.choice(choices);
		return aliases.isEmpty() ? shape : new SimpleShape(shape.type(), shape.keywords(), shape.expected(),
				(value, check) -> shape.spelling().apply(aliases.getOrDefault(value, value), check));
	}

	/** Return the spelling of a constant's Java name, and any other text as it is. */
	static String spell(String text, Decoder decoder) {
		String spelled = text;
		for (Enum<?> constant : (Enum<?>[]) decoder.type().getRawClass().getEnumConstants()) {
			JsonNode spelling = spelling(constant, decoder);
			if (spelling != null && spelling.asString("").equals(text)) {
				return text;
			}
			if (spelling != null && constant.name().equals(text)) {
				spelled = spelling.asString(text);
			}
		}
		return spelled;
	}

	/**
	 * A constant is spelled as the mapper writes it, provided that it reads that back.
	 */
	private static @Nullable JsonNode spelling(Enum<?> constant, Decoder decoder) {
		return Stream
			.of(decoder.model().write(constant), JsonText.NODES.stringNode(constant.name()),
					JsonText.NODES.stringNode(constant.toString()))
			.filter((spelling) -> spelling.isValueNode() && constant.equals(decoder.probe(spelling)))
			.findFirst()
			.orElse(null);
	}

}
