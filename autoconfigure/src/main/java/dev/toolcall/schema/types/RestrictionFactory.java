package dev.toolcall.schema.types;

import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Predicate;

import dev.toolcall.schema.json.Check;
import dev.toolcall.schema.json.JsonText;
import dev.toolcall.schema.shape.Restriction;
import dev.toolcall.schema.shape.Shape;
import dev.toolcall.schema.shape.SimpleShape;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ObjectNode;

/**
 * Makes the restrictions that annotations of any library can ask of one shape.
 *
 * @param shape the shape that they will narrow
 */
record RestrictionFactory(Shape shape) {

	List<Restriction> bound(boolean lower, boolean inclusive, BigDecimal limit) {
		String demand = "be " + (lower ? "greater" : "less") + " than " + (inclusive ? "or equal to " : "")
				+ limit.toPlainString();
		if (!isNumber()) {
			return inWords(demand);
		}
		String keyword = inclusive ? (lower ? "minimum" : "maximum")
				: (lower ? "exclusiveMinimum" : "exclusiveMaximum");
		int side = lower ? 1 : -1;
		return List.of(limit(keyword, lower, limit, demand,
				(value) -> value.decimalValue().compareTo(limit) * side >= (inclusive ? 0 : 1)));
	}

	List<Restriction> size(int min, int max) {
		boolean text = isPlainText();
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

	List<Restriction> notBlank() {
		return is("string") ? List
			.of(limit("minLength", true, BigDecimal.ONE, "not be blank", (value) -> !isBlank(value.stringValue())))
				: List.of();
	}

	List<Restriction> constant(boolean expected) {
		return is("boolean") ? List.of(new Restriction((schema) -> schema.putArray("enum").add(expected),
				"be " + expected, (value) -> value.booleanValue() == expected)) : List.of();
	}

	/**
	 * Restrict a text by a regular expression.
	 * @param keyword the same as a schema's pattern, or null if there is no such form
	 */
	List<Restriction> pattern(@Nullable String keyword, String demand, Predicate<String> matches) {
		return List.of(new Restriction((schema) -> {
			if (keyword != null && !schema.has("pattern")) {
				schema.put("pattern", keyword);
			}
			else {
				note(schema, demand);
			}
		}, demand, is("string") ? (value) -> matches.test(value.stringValue()) : null));
	}

	List<Restriction> multipleOf(BigDecimal step) {
		return List.of(new Restriction((schema) -> schema.set("multipleOf", json(step)),
				"be a multiple of " + step.toPlainString(),
				(value) -> value.decimalValue().remainder(step).signum() == 0));
	}

	List<Restriction> uniqueItems() {
		return List.of(new Restriction((schema) -> schema.put("uniqueItems", true), "not repeat an item",
				(value) -> value.valueStream().map(JsonNode::toString).distinct().count() == value.size()));
	}

	boolean isNumber() {
		return is("integer") || is("number");
	}

	/** Return whether this is a string with no format or choices of its own. */
	boolean isPlainText() {
		return is("string") && !(this.shape instanceof SimpleShape simple && !simple.keywords().isEmpty());
	}

	boolean is(String type) {
		return this.shape.type().equals(type);
	}

	static List<Restriction> format(String format, String demand) {
		return List.of(new Restriction((schema) -> schema.put("format", format), demand, null));
	}

	static List<Restriction> inWords(String demand) {
		return List.of(new Restriction((schema) -> note(schema, demand), demand, null));
	}

	/** Of two limits under one keyword, the schema keeps the tighter. */
	private static Restriction limit(String keyword, boolean lower, BigDecimal limit, String demand,
			@Nullable Predicate<JsonNode> test) {
		return new Restriction((schema) -> {
			JsonNode other = schema.get(keyword);
			if (other == null || limit.compareTo(other.decimalValue()) * (lower ? 1 : -1) > 0) {
				schema.set(keyword, json(limit));
			}
		}, demand, test);
	}

	private static @Nullable JsonNode json(BigDecimal number) {
		return JsonText.parseEmbedded(number.toPlainString(), new Check());
	}

	private static void note(ObjectNode schema, String demand) {
		schema.put("description", (schema.path("description").asString("") + " Must " + demand + ".").strip());
	}

	private static int sizeOf(JsonNode value) {
		return value.isString() ? value.stringValue().length() : value.size();
	}

	private static boolean isBlank(String text) {
		return text.isBlank() || text.trim().isEmpty();
	}

}
