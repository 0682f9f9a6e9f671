package dev.toolcall.model.wire;

import java.util.Map;

import dev.toolcall.Internal;
import org.jspecify.annotations.Nullable;
import tools.jackson.core.JacksonException;
import tools.jackson.core.JsonParser;
import tools.jackson.core.JsonToken;
import tools.jackson.core.ObjectReadContext;
import tools.jackson.core.StreamReadConstraints;
import tools.jackson.core.TokenStreamFactory;
import tools.jackson.core.json.JsonFactory;
import tools.jackson.core.json.JsonReadFeature;
import tools.jackson.core.util.JsonRecyclerPools;
import tools.jackson.databind.DeserializationFeature;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.ObjectReader;
import tools.jackson.databind.ObjectWriter;
import tools.jackson.databind.cfg.JsonNodeFeature;
import tools.jackson.databind.json.JsonMapper;
import tools.jackson.databind.node.ArrayNode;
import tools.jackson.databind.node.JsonNodeFactory;
import tools.jackson.databind.node.MissingNode;
import tools.jackson.databind.node.ObjectNode;

/**
 * JSON as the protocols need it. The application's mapper is not used here, because its
 * naming and inclusion rules must not change what a provider is sent.
 */
@Internal
public final class Json {

	// The transport bounds a reply's size, so a string needs no bound of its own.
	static final JsonFactory FACTORY = JsonFactory.builder()
		.recyclerPool(JsonRecyclerPools.threadLocalPool())
		.enable(TokenStreamFactory.Feature.INTERN_PROPERTY_NAMES)
		.streamReadConstraints(StreamReadConstraints.builder().maxStringLength(Integer.MAX_VALUE).build())
		.build();

	private static final JsonMapper MAPPER = JsonMapper.builder(FACTORY)
		.enable(DeserializationFeature.USE_BIG_DECIMAL_FOR_FLOATS)
		.disable(JsonNodeFeature.STRIP_TRAILING_BIGDECIMAL_ZEROES)
		.build();

	private static final ObjectReader READER = MAPPER.readerFor(JsonNode.class);

	private static final ObjectReader LENIENT = READER.with(JsonReadFeature.ALLOW_UNESCAPED_CONTROL_CHARS);

	private static final ObjectWriter WRITER = MAPPER.writerFor(JsonNode.class);

	private Json() {
	}

	public static ObjectNode object() {
		return JsonNodeFactory.instance.objectNode();
	}

	public static ArrayNode array() {
		return JsonNodeFactory.instance.arrayNode();
	}

	public static JsonNode string(String text) {
		return JsonNodeFactory.instance.stringNode(text);
	}

	public static JsonNode tree(@Nullable Object value) {
		return (value != null) ? MAPPER.valueToTree(value) : JsonNodeFactory.instance.nullNode();
	}

	public static String write(JsonNode node) {
		return WRITER.writeValueAsString(node);
	}

	/**
	 * Parse text that may not be JSON.
	 * @param text the text
	 * @return its value, or a missing node
	 */
	public static JsonNode parse(String text) {
		return parse(READER, text);
	}

	private static JsonNode parse(ObjectReader reader, String text) {
		try {
			return reader.readTree(text);
		}
		catch (JacksonException | NumberFormatException ex) {
			return MissingNode.getInstance();
		}
	}

	/**
	 * Get a field's text.
	 * @param node an object
	 * @param name the field's name
	 * @return the text, which is empty unless the field is a string or a number
	 */
	public static String text(JsonNode node, String name) {
		JsonNode value = node.path(name);
		return (value.isString() || value.isNumber()) ? value.asString() : "";
	}

	/**
	 * Make a call's arguments fit to be sent back: servers refuse a history in which they
	 * are not a JSON object.
	 * @param arguments what the model wrote
	 * @return the same text if it is an object, and otherwise the nearest one
	 */
	public static String sendableArguments(String arguments) {
		if (isObject(arguments)) {
			return arguments;
		}
		JsonNode value = parse(LENIENT, arguments);
		if (value.isString()) {
			// Encoded twice, and what ran is the object within.
			if (isObject(value.stringValue())) {
				return value.stringValue();
			}
			value = parse(LENIENT, value.stringValue());
		}
		return value.isObject() ? write(value) : "{}";
	}

	private static boolean isObject(String text) {
		try (JsonParser parser = FACTORY.createParser(ObjectReadContext.empty(), text)) {
			return parser.nextToken() == JsonToken.START_OBJECT && parser.skipChildren().nextToken() == null;
		}
		catch (JacksonException ex) {
			return false;
		}
	}

	/**
	 * Lay one object over another. Objects merge, and other values replace.
	 * @param target the object to change
	 * @param overrides the fields that win, which are copied
	 * @return the target
	 */
	public static ObjectNode merge(ObjectNode target, JsonNode overrides) {
		for (Map.Entry<String, JsonNode> field : overrides.properties()) {
			if (field.getValue().isObject() && target.get(field.getKey()) instanceof ObjectNode nested) {
				merge(nested, field.getValue());
			}
			else {
				target.set(field.getKey(), field.getValue().deepCopy());
			}
		}
		return target;
	}

}
