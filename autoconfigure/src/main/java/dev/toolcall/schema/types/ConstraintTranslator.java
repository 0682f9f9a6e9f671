package dev.toolcall.schema.types;

import java.lang.annotation.Annotation;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Predicate;
import java.util.stream.Stream;

import dev.toolcall.schema.json.Check;
import dev.toolcall.schema.json.JsonText;
import dev.toolcall.schema.shape.Restriction;
import dev.toolcall.schema.shape.Shape;
import dev.toolcall.schema.shape.SimpleShape;
import jakarta.validation.constraints.Pattern;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ObjectNode;

import org.springframework.core.annotation.AnnotationAttributes;
import org.springframework.core.annotation.AnnotationUtils;

/**
 * Translates a constraint into the terms of JSON Schema or, where it has none, words.
 */
final class ConstraintTranslator {

	private static final List<String> STANDARD_PACKAGES = List.of("jakarta.validation.constraints",
			"org.hibernate.validator.constraints");

	private static final List<String> FOR_TEXT = List.of("NotBlank", "Pattern", "Email", "URL");

	private final String name;

	private final Shape shape;

	private final AnnotationAttributes attributes;

	private ConstraintTranslator(Annotation constraint, Shape shape) {
		this.name = constraint.annotationType().getSimpleName();
		this.shape = shape;
		this.attributes = AnnotationUtils.getAnnotationAttributes(constraint, false, false);
	}

	static List<Restriction> of(Annotation constraint, Shape shape) {
		ConstraintTranslator translator = new ConstraintTranslator(constraint, shape);
		if (!STANDARD_PACKAGES.contains(constraint.annotationType().getPackageName())) {
			return translator.composed(constraint.annotationType());
		}
		if (FOR_TEXT.contains(translator.name)
				&& List.of("integer", "number", "boolean", "array").contains(shape.type())) {
			throw new IllegalArgumentException("@" + translator.name + " does not apply to a value of type "
					+ shape.type() + ". Put it on a String, or on a list's items as in List<@" + translator.name
					+ " String>.");
		}
		return (constraint instanceof Pattern pattern) ? translator.pattern(pattern) : translator.standard();
	}

	private List<Restriction> standard() {
		return switch (this.name) {
			case "Min" -> bound(true, true, number("value"));
			case "Max" -> bound(false, true, number("value"));
			case "DecimalMin" -> bound(true, this.attributes.getBoolean("inclusive"), number("value"));
			case "DecimalMax" -> bound(false, this.attributes.getBoolean("inclusive"), number("value"));
			case "Positive" -> bound(true, false, BigDecimal.ZERO);
			case "PositiveOrZero" -> bound(true, true, BigDecimal.ZERO);
			case "Negative" -> bound(false, false, BigDecimal.ZERO);
			case "NegativeOrZero" -> bound(false, true, BigDecimal.ZERO);
			case "Range" -> both(bound(true, true, number("min")), bound(false, true, number("max")));
			case "Size", "Length" -> size(number("min").intValue(), number("max").intValue());
			case "NotEmpty" -> size(1, Integer.MAX_VALUE);
			case "NotBlank" -> notBlank();
			case "AssertTrue" -> constant(true);
			case "AssertFalse" -> constant(false);
			case "Email" -> format("email", "be an email address");
			case "URL" -> format("uri", "be a URL");
			case "UUID" -> format("uuid", "be a UUID");
			case "Past" -> inWords("be in the past");
			case "PastOrPresent" -> inWords("not be in the future");
			case "Future" -> inWords("be in the future");
			case "FutureOrPresent" -> inWords("not be in the past");
			case "Digits" -> inWords("have at most %s digits before the point and %s after".formatted(number("integer"),
					number("fraction")));
			default -> List.of();
		};
	}

	/** Its parts are stated, unless it may override them or join them by "or". */
	private List<Restriction> composed(Class<? extends Annotation> type) {
		List<Annotation> parts = List.of(type.getAnnotations());
		if (this.attributes.size() > 3 || parts.stream()
			.anyMatch((part) -> part.annotationType().getSimpleName().equals("ConstraintComposition"))) {
			return List.of();
		}
		return Constraints.among(parts)
			.stream()
			.flatMap((part) -> of(part, this.shape).stream())
			.map(Restriction::unchecked)
			.toList();
	}

	private List<Restriction> bound(boolean lower, boolean inclusive, BigDecimal limit) {
		String demand = "be " + (lower ? "greater" : "less") + " than " + (inclusive ? "or equal to " : "")
				+ limit.toPlainString();
		if (!is("integer") && !is("number")) {
			return inWords(demand);
		}
		String keyword = inclusive ? (lower ? "minimum" : "maximum")
				: (lower ? "exclusiveMinimum" : "exclusiveMaximum");
		int side = lower ? 1 : -1;
		return List.of(limit(keyword, lower, limit, demand,
				(value) -> value.decimalValue().compareTo(limit) * side >= (inclusive ? 0 : 1)));
	}

	private List<Restriction> size(int min, int max) {
		boolean text = is("string") && !(this.shape instanceof SimpleShape simple && !simple.keywords().isEmpty());
		if (is("integer") || is("number") || is("boolean")) {
			throw new IllegalArgumentException("@" + this.name + " does not apply to a value of type "
					+ this.shape.type() + ". Use @Min, @Max or @NotNull.");
		}
		if (!text && !is("array") && !is("object")) {
			return List.of();
		}
		String suffix = text ? "Length" : (is("array") ? "Items" : "Properties");
		String unit = text ? " characters" : (is("array") ? " items" : " entries");
		List<Restriction> restrictions = new ArrayList<>();
		if (min > 0) {
			restrictions.add(limit("min" + suffix, true, BigDecimal.valueOf(min),
					(min == 1) ? "not be empty" : "have at least " + min + unit, (value) -> sizeOf(value) >= min));
		}
		if (max < Integer.MAX_VALUE) {
			restrictions.add(limit("max" + suffix, false, BigDecimal.valueOf(max), "have at most " + max + unit,
					(value) -> sizeOf(value) <= max));
		}
		return restrictions;
	}

	private List<Restriction> notBlank() {
		return is("string") ? List
			.of(limit("minLength", true, BigDecimal.ONE, "not be blank", (value) -> !isBlank(value.stringValue())))
				: List.of();
	}

	private List<Restriction> pattern(Pattern constraint) {
		String regex = constraint.regexp();
		int flags = Arrays.stream(constraint.flags()).mapToInt(Pattern.Flag::getValue).reduce(0, (a, b) -> a | b);
		Predicate<String> matches = java.util.regex.Pattern.compile(regex, flags).asMatchPredicate();
		String demand = "match " + regex + ((flags != 0) ? " with " + List.of(constraint.flags()) : "");
		// A constraint must match the whole text, but a schema's pattern any part of it
		boolean anchored = regex.startsWith("^") && regex.endsWith("$") && !regex.contains("|");
		String whole = anchored ? regex : (regex.contains("|") ? "^(?:" + regex + ")$" : "^" + regex + "$");
		return List.of(new Restriction((schema) -> {
			if (flags == 0 && !schema.has("pattern")) {
				schema.put("pattern", whole);
			}
			else {
				note(schema, demand);
			}
		}, demand, is("string") ? (value) -> matches.test(value.stringValue()) : null));
	}

	private List<Restriction> constant(boolean expected) {
		return is("boolean") ? List.of(new Restriction((schema) -> schema.putArray("enum").add(expected),
				"be " + expected, (value) -> value.booleanValue() == expected)) : List.of();
	}

	private BigDecimal number(String attribute) {
		return new BigDecimal(String.valueOf(this.attributes.get(attribute)));
	}

	private boolean is(String type) {
		return this.shape.type().equals(type);
	}

	/** Of two limits under one keyword, the schema keeps the tighter. */
	private static Restriction limit(String keyword, boolean lower, BigDecimal limit, String demand,
			@Nullable Predicate<JsonNode> test) {
		return new Restriction((schema) -> {
			JsonNode other = schema.get(keyword);
			if (other == null || limit.compareTo(other.decimalValue()) * (lower ? 1 : -1) > 0) {
				schema.set(keyword, JsonText.parseEmbedded(limit.toPlainString(), new Check()));
			}
		}, demand, test);
	}

	private static List<Restriction> format(String format, String demand) {
		return List.of(new Restriction((schema) -> schema.put("format", format), demand, null));
	}

	private static List<Restriction> inWords(String demand) {
		return List.of(new Restriction((schema) -> note(schema, demand), demand, null));
	}

	private static void note(ObjectNode schema, String demand) {
		schema.put("description", (schema.path("description").asString("") + " Must " + demand + ".").strip());
	}

	private static List<Restriction> both(List<Restriction> first, List<Restriction> second) {
		return Stream.concat(first.stream(), second.stream()).toList();
	}

	private static int sizeOf(JsonNode value) {
		return value.isString() ? value.stringValue().length() : value.size();
	}

	private static boolean isBlank(String text) {
		return text.isBlank() || text.trim().isEmpty();
	}

}
