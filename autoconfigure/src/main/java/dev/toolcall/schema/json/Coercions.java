package dev.toolcall.schema.json;

import java.math.BigDecimal;
import java.math.BigInteger;
import java.util.Collection;
import java.util.regex.Pattern;

import dev.toolcall.Internal;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.JsonNode;

/**
 * The other spellings of a value whose meaning is plain, for Java types and raw schemas
 * alike. Each method returns the proper spelling, or null if there is none.
 */
@Internal
public final class Coercions {

	private static final Pattern NUMBER = Pattern.compile("-?(0|[1-9]\\d*+)(\\.\\d++)?([eE][+-]?\\d++)?");

	private Coercions() {
	}

	public static @Nullable JsonNode number(JsonNode value, Check check) {
		if (value.isString() && NUMBER.matcher(value.stringValue()).matches()) {
			return JsonText.parseEmbedded(value.stringValue(), check);
		}
		return value.isNumber() ? value : null;
	}

	public static @Nullable JsonNode integer(JsonNode value, Check check) {
		JsonNode number = number(value, check);
		if (number == null || number.isIntegralNumber()) {
			return number;
		}
		BigDecimal decimal = number.decimalValue().stripTrailingZeros();
		return (decimal.scale() <= 0) ? integer(decimal.toBigIntegerExact()) : null;
	}

	private static JsonNode integer(BigInteger value) {
		if (value.bitLength() < Integer.SIZE) {
			return JsonText.NODES.numberNode(value.intValue());
		}
		return (value.bitLength() < Long.SIZE) ? JsonText.NODES.numberNode(value.longValue())
				: JsonText.NODES.numberNode(value);
	}

	/** A whole number has one spelling as text, but 1.50 and 1e3 have several. */
	public static @Nullable JsonNode string(JsonNode value) {
		if (value.isIntegralNumber()) {
			return JsonText.NODES.stringNode(value.asString());
		}
		return value.isString() ? value : null;
	}

	/** Return whether a value is the empty text, which models send for no value. */
	public static boolean isEmptyText(JsonNode value) {
		return value.isString() && value.stringValue().isEmpty();
	}

	public static @Nullable JsonNode bool(JsonNode value) {
		if (!value.isString()) {
			return value.isBoolean() ? value : null;
		}
		boolean yes = "true".equalsIgnoreCase(value.stringValue());
		return (yes || "false".equalsIgnoreCase(value.stringValue())) ? JsonText.NODES.booleanNode(yes) : null;
	}

	/** An array or object, which may be written inside a string. */
	public static @Nullable JsonNode container(JsonNode value, Check check) {
		if (!value.isString()) {
			return value.isContainer() ? value : null;
		}
		String text = value.stringValue().stripLeading();
		return (text.startsWith("{") || text.startsWith("[")) ? JsonText.parseEmbedded(text, check) : null;
	}

	/** The choice that is the value, or else the only one that it can stand for. */
	public static @Nullable JsonNode choice(JsonNode value, Collection<JsonNode> choices, Check check) {
		if (choices.contains(value)) {
			return value;
		}
		JsonNode number = number(value, check);
		JsonNode match = null;
		for (JsonNode choice : choices) {
			if (standsFor(value, number, choice)) {
				if (match != null && !match.equals(choice)) {
					return null;
				}
				match = choice;
			}
		}
		return match;
	}

	private static boolean standsFor(JsonNode value, @Nullable JsonNode number, JsonNode choice) {
		if (choice.isString()) {
			JsonNode text = string(value);
			return text != null && choice.stringValue().equalsIgnoreCase(text.stringValue());
		}
		if (choice.isNumber()) {
			return number != null && number.decimalValue().compareTo(choice.decimalValue()) == 0;
		}
		return choice.equals(bool(value));
	}

}
