package dev.toolcall.web;

import java.math.BigDecimal;
import java.util.regex.Pattern;

import tools.jackson.core.JacksonException;
import tools.jackson.core.StreamReadConstraints;
import tools.jackson.core.exc.StreamConstraintsException;
import tools.jackson.core.io.NumberOutput;
import tools.jackson.core.json.JsonFactory;
import tools.jackson.databind.DeserializationFeature;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.json.JsonMapper;
import tools.jackson.databind.node.ArrayNode;
import tools.jackson.databind.node.ObjectNode;
import tools.jackson.databind.node.StringNode;

import org.springframework.http.HttpStatus;
import org.springframework.web.server.ResponseStatusException;

/**
 * The JSON that the browser sends and gets, whatever the application's mapper does.
 */
final class UiJson {

	private static final int MOST_TOKENS = 2_000_000;

	private static final JsonMapper BODIES = mapper(256);

	/** Shallower, since a value comes back inside a message inside a body. */
	private static final JsonMapper VALUES = mapper(200);

	/** Text that only looks like a number, such as a long id, must keep its digits. */
	private static final Pattern EXACT_SCALAR = Pattern
		.compile("true|false|-?(0|[1-9][0-9]{0,8})(\\.[0-9]{0,5}[1-9])?");

	private UiJson() {
	}

	static ObjectNode object() {
		return BODIES.createObjectNode();
	}

	/** Begin a chunk of the stream, or a part of a message. */
	static ObjectNode typed(String type) {
		return object().put("type", type);
	}

	static String write(JsonNode json) {
		return BODIES.writeValueAsString(json);
	}

	static byte[] bytes(JsonNode json) {
		return BODIES.writeValueAsBytes(json);
	}

	static JsonNode body(String text) {
		try {
			return BODIES.readTree(text);
		}
		catch (StreamConstraintsException ex) {
			throw new ResponseStatusException(HttpStatus.CONTENT_TOO_LARGE,
					"The body has too many values, or they are nested too deeply. Send only the last message.");
		}
		catch (JacksonException | NumberFormatException ex) {
			throw Problem.badRequest("The body is not JSON.");
		}
	}

	/** Return a call's arguments or result as JSON, or as a string if it is not that. */
	static JsonNode value(String text) {
		try {
			JsonNode json = VALUES.readTree(text);
			// The client's parser fails the whole stream at these keys.
			boolean poisoned = json.findValue("__proto__") != null
					|| (json.findValue("constructor") != null && json.findValue("prototype") != null);
			return ((json.isContainer() && !poisoned) || EXACT_SCALAR.matcher(text).matches()) ? exact(json)
					: StringNode.valueOf(text);
		}
		catch (JacksonException | NumberFormatException ex) {
			return StringNode.valueOf(text);
		}
	}

	/** Make a string of each number that JavaScript would round. */
	private static JsonNode exact(JsonNode json) {
		if (json instanceof ObjectNode object) {
			object.properties().forEach((property) -> property.setValue(exact(property.getValue())));
		}
		else if (json instanceof ArrayNode array) {
			for (int i = 0; i < array.size(); i++) {
				array.set(i, exact(array.get(i)));
			}
		}
		else if (json.isNumber() && !json.isInt() && !survivesAsDouble(json.decimalValue())) {
			return StringNode.valueOf(json.asString());
		}
		return json;
	}

	private static boolean survivesAsDouble(BigDecimal number) {
		double near = number.doubleValue();
		// The shortest digits, as JavaScript prints them and Java 17 does not always.
		return Double.isFinite(near) && new BigDecimal(NumberOutput.toString(near, true)).compareTo(number) == 0;
	}

	private static JsonMapper mapper(int depth) {
		StreamReadConstraints limits = StreamReadConstraints.builder()
			.maxNestingDepth(depth)
			.maxTokenCount(MOST_TOKENS)
			.maxStringLength(Integer.MAX_VALUE)
			.build();
		return JsonMapper.builder(JsonFactory.builder().streamReadConstraints(limits).build())
			.enable(DeserializationFeature.USE_BIG_DECIMAL_FOR_FLOATS)
			.build();
	}

}
