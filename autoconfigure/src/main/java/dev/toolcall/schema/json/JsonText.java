package dev.toolcall.schema.json;

import java.math.BigDecimal;
import java.util.List;

import dev.toolcall.Internal;
import org.jspecify.annotations.Nullable;
import tools.jackson.core.JacksonException;
import tools.jackson.core.JsonParser;
import tools.jackson.core.JsonToken;
import tools.jackson.core.ObjectReadContext;
import tools.jackson.core.StreamReadConstraints;
import tools.jackson.core.TokenStreamFactory;
import tools.jackson.core.exc.StreamConstraintsException;
import tools.jackson.core.exc.StreamReadException;
import tools.jackson.core.json.JsonFactory;
import tools.jackson.core.json.JsonReadFeature;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ArrayNode;
import tools.jackson.databind.node.DecimalNode;
import tools.jackson.databind.node.JsonNodeFactory;
import tools.jackson.databind.node.ObjectNode;

/**
 * Parses a model's text to a tree that loses nothing, within fixed limits. The
 * application's mapper has no say here, so that no setting of its loosens the rules.
 */
@Internal
public final class JsonText {

	public static final JsonNodeFactory NODES = JsonNodeFactory.instance;

	private static final int MAX_LENGTH = 8_000_000;

	private static final int MAX_VALUES = 500_000;

	private static final int MAX_DEPTH = 128;

	private static final int MAX_DIGITS = 1000;

	// Names come from the model, so they are kept in no shared table
	private static final JsonFactory FACTORY = JsonFactory.builder()
		.enable(JsonReadFeature.ALLOW_UNESCAPED_CONTROL_CHARS)
		.disable(TokenStreamFactory.Feature.CANONICALIZE_PROPERTY_NAMES)
		.streamReadConstraints(StreamReadConstraints.builder().maxNumberLength(MAX_DIGITS).build())
		.build();

	private JsonText() {
	}

	/**
	 * Parse a whole text, in which nothing at all stands for an empty object.
	 * @throws BindingException if it is not JSON, is no object or is past a limit
	 */
	public static ObjectNode parseObject(String text, Check check) {
		if (text.length() > MAX_LENGTH) {
			throw pastLimit("they are longer than " + MAX_LENGTH + " characters");
		}
		try {
			JsonNode value = text.isBlank() ? NODES.nullNode() : parse(text, check);
			if (Coercions.container(value, check) instanceof ObjectNode object) {
				return object;
			}
			if (value.isNull()) {
				return NODES.objectNode();
			}
			throw new BindingException("The arguments must be a JSON object, but were " + Check.quote(value) + ".",
					false);
		}
		catch (JacksonException ex) {
			String where = (ex.getLocation() != null) ? " at character " + (ex.getLocation().getCharOffset() + 1) : "";
			throw new BindingException("The arguments are not valid JSON" + where + ": "
					+ ex.getOriginalMessage().replaceFirst("(?s) ?\\((start marker|for \\w+ starting) at .*", ""),
					true);
		}
	}

	/** Return the JSON that a string holds, or null if it holds none. */
	public static @Nullable JsonNode parseEmbedded(String text, Check check) {
		int depth = check.depth();
		try {
			return parse(text, check);
		}
		catch (JacksonException ex) {
			while (check.depth() > depth) {
				check.leave();
			}
			return null;
		}
	}

	private static JsonNode parse(String text, Check check) {
		try (JsonParser parser = FACTORY.createParser(ObjectReadContext.empty(), text)) {
			JsonNode value = read(parser, parser.nextToken(), check);
			if (parser.nextToken() != null) {
				throw new StreamReadException(parser, "more text follows the first value");
			}
			return value;
		}
		catch (StreamConstraintsException ex) {
			throw pastLimit("a number has more than " + MAX_DIGITS + " digits, or a key more than "
					+ FACTORY.streamReadConstraints().getMaxNameLength() + " characters");
		}
	}

	private static JsonNode read(JsonParser parser, @Nullable JsonToken token, Check check) {
		if (token == null) {
			throw new StreamReadException(parser, "the text ends too early");
		}
		if (check.countValue() > MAX_VALUES) {
			throw pastLimit("they hold more than " + MAX_VALUES + " values");
		}
		if (token.isStructStart() && check.depth() >= MAX_DEPTH) {
			throw pastLimit("they are nested more than " + MAX_DEPTH + " levels deep");
		}
		return switch (token) {
			case START_OBJECT -> readObject(parser, check);
			case START_ARRAY -> readArray(parser, check);
			case VALUE_STRING -> NODES.stringNode(parser.getString());
			case VALUE_NUMBER_INT -> readInteger(parser);
			case VALUE_NUMBER_FLOAT -> readDecimal(parser);
			case VALUE_TRUE, VALUE_FALSE -> NODES.booleanNode(token == JsonToken.VALUE_TRUE);
			default -> NODES.nullNode();
		};
	}

	private static JsonNode readObject(JsonParser parser, Check check) {
		ObjectNode object = NODES.objectNode();
		for (String name = parser.nextName(); name != null; name = parser.nextName()) {
			check.enter(name);
			JsonNode value = read(parser, parser.nextToken(), check);
			check.leave();
			if (object.replace(name, value) != null) {
				check.reportAt(List.of(name), "is given twice, but may be given only once");
			}
		}
		return object;
	}

	private static JsonNode readArray(JsonParser parser, Check check) {
		ArrayNode array = NODES.arrayNode();
		for (JsonToken token = parser.nextToken(); token != JsonToken.END_ARRAY; token = parser.nextToken()) {
			check.enter(array.size());
			array.add(read(parser, token, check));
			check.leave();
		}
		return array;
	}

	private static JsonNode readInteger(JsonParser parser) {
		return switch (parser.getNumberType()) {
			case INT -> NODES.numberNode(parser.getIntValue());
			case LONG -> NODES.numberNode(parser.getLongValue());
			default -> NODES.numberNode(parser.getBigIntegerValue());
		};
	}

	/** A double where that keeps every digit, since that is what handlers expect. */
	private static JsonNode readDecimal(JsonParser parser) {
		String text = parser.getString();
		BigDecimal exact;
		try {
			exact = new BigDecimal(text);
		}
		catch (NumberFormatException ex) {
			throw exponentPastLimit();
		}
		if (Math.abs((long) exact.scale()) > MAX_DIGITS) {
			throw exponentPastLimit();
		}
		double nearest = Double.parseDouble(text);
		BigDecimal kept = Double.isFinite(nearest) ? BigDecimal.valueOf(nearest) : null;
		return (kept != null && kept.scale() == exact.scale() && kept.compareTo(exact) == 0) ? NODES.numberNode(nearest)
				: DecimalNode.valueOf(exact);
	}

	private static BindingException exponentPastLimit() {
		return pastLimit("a number has an exponent beyond " + MAX_DIGITS);
	}

	public static BindingException pastLimit(String reason) {
		return new BindingException("The arguments are past a limit: " + reason + ".", false);
	}

}
