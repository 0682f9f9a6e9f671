package dev.toolcall.schema.types;

import java.math.BigDecimal;
import java.math.BigInteger;
import java.net.URI;
import java.net.URL;
import java.util.Base64;
import java.util.Currency;
import java.util.HashMap;
import java.util.Locale;
import java.util.Map;
import java.util.OptionalDouble;
import java.util.OptionalInt;
import java.util.OptionalLong;
import java.util.TimeZone;
import java.util.UUID;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.regex.Pattern;

import dev.toolcall.schema.json.Coercions;
import dev.toolcall.schema.json.JsonText;
import dev.toolcall.schema.shape.Shape;
import dev.toolcall.schema.shape.SimpleShape;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.JsonNode;

/**
 * The shapes of the JDK's simple types, other than those of {@link Times}.
 */
final class Scalars {

	private static final Pattern UUID_TEXT = Pattern.compile("\\p{XDigit}{8}(-\\p{XDigit}{4}){3}-\\p{XDigit}{12}");

	private static final Map<Class<?>, Shape> SHAPES = new HashMap<>();

	static {
		add(SimpleShape.STRING, String.class, CharSequence.class, StringBuilder.class, char[].class);
		add(SimpleShape.of("boolean", "true or false", (value, check) -> Coercions.bool(value)), boolean.class,
				Boolean.class, AtomicBoolean.class);
		add(bounded(Byte.MIN_VALUE, Byte.MAX_VALUE), byte.class, Byte.class);
		add(bounded(Short.MIN_VALUE, Short.MAX_VALUE), short.class, Short.class);
		add(integer(Integer.MIN_VALUE, Integer.MAX_VALUE), int.class, Integer.class, OptionalInt.class,
				AtomicInteger.class);
		add(integer(Long.MIN_VALUE, Long.MAX_VALUE), long.class, Long.class, OptionalLong.class, AtomicLong.class);
		add(SimpleShape.of("integer", "an integer", Coercions::integer), BigInteger.class);
		add(SimpleShape.of("number", "a number", Coercions::number), BigDecimal.class, Number.class);
		add(floating("a number that fits 32-bit floating point", BigDecimal::floatValue), float.class, Float.class);
		add(floating("a number that fits 64-bit floating point", BigDecimal::doubleValue), double.class, Double.class,
				OptionalDouble.class);
		add(text("a single character", (text) -> text.length() == 1).with("minLength", JsonText.NODES.numberNode(1))
			.with("maxLength", JsonText.NODES.numberNode(1)), char.class, Character.class);
		add(text("a UUID such as 123e4567-e89b-12d3-a456-426614174000", UUID_TEXT.asMatchPredicate()).with("format",
				"uuid"), UUID.class);
		add(text("a URI", (text) -> !URI.create(text).toString().isEmpty()).with("format", "uri"), URI.class);
		add(text("an absolute URL", (text) -> URI.create(text).isAbsolute()).with("format", "uri"), URL.class);
		add(text("Base64 text", (text) -> Base64.getDecoder().decode(text) != null).with("contentEncoding", "base64"),
				byte[].class);
		add(explained("a currency code such as EUR", (text) -> Currency.getInstance(text) != null), Currency.class);
		add(explained("a language tag such as en-GB",
				(text) -> !new Locale.Builder().setLanguageTag(text.replace('_', '-')).build().toString().isEmpty()),
				Locale.class);
		// The JDK takes any name that it does not know for GMT
		add(explained("a time zone such as Europe/Oslo", (text) -> TimeZone.getTimeZone(text).getID().equals(text)),
				TimeZone.class);
	}

	private Scalars() {
	}

	static @Nullable Shape find(Class<?> type) {
		return SHAPES.get(type);
	}

	/** Return a string that passes a test, which may refuse it by throwing. */
	static SimpleShape text(String expected, Predicate<String> test) {
		return SimpleShape.of("string", expected, (value, check) -> {
			try {
				return (value.isString() && test.test(value.stringValue())) ? value : null;
			}
			catch (RuntimeException ex) {
				return null;
			}
		});
	}

	/** Return a string of a kind that JSON Schema has no format for. */
	static SimpleShape explained(String expected, Predicate<String> test) {
		return text(expected, test).with("description",
				Character.toUpperCase(expected.charAt(0)) + expected.substring(1) + ".");
	}

	private static void add(Shape shape, Class<?>... types) {
		for (Class<?> type : types) {
			SHAPES.put(type, shape);
		}
	}

	private static Shape bounded(int min, int max) {
		return integer(min, max).with("minimum", JsonText.NODES.numberNode(min))
			.with("maximum", JsonText.NODES.numberNode(max));
	}

	private static SimpleShape integer(long min, long max) {
		return SimpleShape.of("integer", "an integer from " + min + " to " + max, (value, check) -> {
			JsonNode number = Coercions.integer(value, check);
			return (number != null && number.canConvertToLong() && number.longValue() >= min
					&& number.longValue() <= max) ? number : null;
		});
	}

	private static Shape floating(String expected, Function<BigDecimal, Number> nearest) {
		return SimpleShape.of("number", expected, (value, check) -> {
			JsonNode number = Coercions.number(value, check);
			return (number != null && fits(number, nearest.apply(number.decimalValue()))) ? number : null;
		});
	}

	/** A fraction has only a nearest binary value, but a whole number must not change. */
	private static boolean fits(JsonNode number, Number nearest) {
		BigDecimal exact = number.decimalValue();
		double value = nearest.doubleValue();
		if (Double.isInfinite(value) || (value == 0 && exact.signum() != 0)) {
			return false;
		}
		return !number.isIntegralNumber() || new BigDecimal(value).compareTo(exact) == 0
				|| new BigDecimal(nearest.toString()).compareTo(exact) == 0;
	}

}
