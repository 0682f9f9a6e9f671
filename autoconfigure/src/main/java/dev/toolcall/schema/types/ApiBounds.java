package dev.toolcall.schema.types;

import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.regex.PatternSyntaxException;

import dev.toolcall.schema.json.Check;
import dev.toolcall.schema.json.Coercions;
import dev.toolcall.schema.json.JsonText;
import dev.toolcall.schema.shape.Restriction;
import dev.toolcall.schema.shape.Shape;
import tools.jackson.databind.JsonNode;

import org.springframework.core.annotation.AnnotationAttributes;

/**
 * Turns the bounds in Swagger's annotations into restrictions. Nothing else checks those
 * annotations, so they may be wrong: one that cannot apply is a warning.
 */
final class ApiBounds {

	/** Swagger's pattern is often given the format of a date, which no date matches. */
	private static final Pattern DATE_FORMAT = Pattern.compile("yyyy|HH:mm", Pattern.CASE_INSENSITIVE);

	/** Between slashes, as JavaScript writes one, an anchor can never match. */
	private static final Pattern IN_SLASHES = Pattern.compile("/\\^.*/[a-z]*|/.*\\$/[a-z]*");

	/** A dollar sign, and the escapes and classes within which one is no anchor. */
	private static final Pattern DOLLAR = Pattern.compile("\\\\Q.*?\\\\E|\\\\.|\\[(?:\\\\.|[^\\]])*+]|\\$");

	private final RestrictionFactory factory;

	private final Consumer<String> warnings;

	private final List<Restriction> found = new ArrayList<>();

	private ApiBounds(Shape shape, Consumer<String> warnings) {
		this.factory = new RestrictionFactory(shape);
		this.warnings = warnings;
	}

	static List<Restriction> of(ApiNotes notes, Shape shape, Consumer<String> warnings) {
		ApiBounds bounds = new ApiBounds(shape, warnings);
		if (shape.type().equals("array")) {
			notes.arrays().forEach(bounds::addForArray);
		}
		else if (shape.type().equals("object")) {
			notes.leaves().forEach((schema) -> bounds.addSize(schema, "Properties"));
		}
		else {
			notes.leaves().forEach(bounds::addForValue);
		}
		return bounds.found;
	}

	private void addForArray(AnnotationAttributes array) {
		addSize(array, "Items");
		if (array.getBoolean("uniqueItems")) {
			this.found.addAll(this.factory.uniqueItems());
		}
	}

	private void addForValue(AnnotationAttributes schema) {
		addBound(schema, "minimum", "exclusiveMinimum", true);
		addBound(schema, "maximum", "exclusiveMaximum", false);
		if (this.factory.isNumber() && schema.get("multipleOf") instanceof Double step && step > 0) {
			this.found.addAll(this.factory.multipleOf(BigDecimal.valueOf(step).stripTrailingZeros()));
		}
		if (this.factory.isPlainText() && !this.factory.shape().emptyTextIsNoValue()) {
			addSize(schema, "Length");
			addPattern(schema.getString("pattern"));
		}
	}

	private void addBound(AnnotationAttributes schema, String attribute, String exclusive, boolean lower) {
		if (this.factory.isNumber() && schema.get(exclusive + "Value") instanceof Integer limit && limit != 0) {
			this.found.addAll(this.factory.bound(lower, false, BigDecimal.valueOf(limit)));
		}
		String text = schema.getString(attribute).strip();
		if (text.isEmpty()) {
			return;
		}
		JsonNode limit = Coercions.number(JsonText.NODES.stringNode(text), new Check());
		if (limit != null && this.factory.isNumber()) {
			this.found.addAll(this.factory.bound(lower, !schema.getBoolean(exclusive), limit.decimalValue()));
		}
		else {
			ignore(attribute, text, "Give a number, on a value of a numeric type.");
		}
	}

	/** Swagger marks a size that is not given by zero or by the extremes of an int. */
	private void addSize(AnnotationAttributes schema, String measure) {
		int min = schema.<Integer>getNumber("min" + measure);
		int max = schema.<Integer>getNumber("max" + measure);
		this.found.addAll(this.factory.size((min != Integer.MAX_VALUE) ? min : 0, (max > 0) ? max : Integer.MAX_VALUE));
	}

	private void addPattern(String regex) {
		if (DATE_FORMAT.matcher(regex).find()) {
			ignore("pattern", regex, "Give a regular expression, or take a date with @JsonFormat(pattern).");
		}
		else if (IN_SLASHES.matcher(regex).matches()) {
			ignore("pattern", regex, "Leave out the slashes around it.");
		}
		else if (!regex.isEmpty()) {
			try {
				this.found.addAll(this.factory.pattern(regex, "match " + regex, compile(regex).asPredicate()));
			}
			catch (PatternSyntaxException ex) {
				ignore("pattern", regex, "Give a regular expression.");
			}
		}
	}

	/** Java's {@code $} lets a last line break pass, and that of a schema does not. */
	private static Pattern compile(String regex) {
		return Pattern.compile(DOLLAR.matcher(regex)
			.replaceAll((found) -> Matcher.quoteReplacement(found.group().equals("$") ? "\\z" : found.group())));
	}

	private void ignore(String attribute, String text, String cure) {
		this.warnings.accept("@Schema's " + attribute + " '" + text + "' cannot be checked, and is ignored. " + cure);
	}

}
