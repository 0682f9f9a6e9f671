package dev.toolcall.schema.types;

import java.lang.annotation.Annotation;
import java.math.BigDecimal;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;

import dev.toolcall.schema.shape.Restriction;
import dev.toolcall.schema.shape.Shape;
import jakarta.validation.constraints.Pattern;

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

	private final RestrictionFactory factory;

	private final AnnotationAttributes attributes;

	private ConstraintTranslator(Annotation constraint, Shape shape) {
		this.name = constraint.annotationType().getSimpleName();
		this.shape = shape;
		this.factory = new RestrictionFactory(shape);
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
			case "Min" -> this.factory.bound(true, true, number("value"));
			case "Max" -> this.factory.bound(false, true, number("value"));
			case "DecimalMin" -> this.factory.bound(true, this.attributes.getBoolean("inclusive"), number("value"));
			case "DecimalMax" -> this.factory.bound(false, this.attributes.getBoolean("inclusive"), number("value"));
			case "Positive" -> this.factory.bound(true, false, BigDecimal.ZERO);
			case "PositiveOrZero" -> this.factory.bound(true, true, BigDecimal.ZERO);
			case "Negative" -> this.factory.bound(false, false, BigDecimal.ZERO);
			case "NegativeOrZero" -> this.factory.bound(false, true, BigDecimal.ZERO);
			case "Range" ->
				both(this.factory.bound(true, true, number("min")), this.factory.bound(false, true, number("max")));
			case "Size", "Length" -> size(number("min").intValue(), number("max").intValue());
			case "NotEmpty" -> size(1, Integer.MAX_VALUE);
			case "NotBlank" -> this.factory.notBlank();
			case "AssertTrue" -> this.factory.constant(true);
			case "AssertFalse" -> this.factory.constant(false);
			case "Email" -> RestrictionFactory.format("email", "be an email address");
			case "URL" -> RestrictionFactory.format("uri", "be a URL");
			case "UUID" -> RestrictionFactory.format("uuid", "be a UUID");
			case "Past" -> RestrictionFactory.inWords("be in the past");
			case "PastOrPresent" -> RestrictionFactory.inWords("not be in the future");
			case "Future" -> RestrictionFactory.inWords("be in the future");
			case "FutureOrPresent" -> RestrictionFactory.inWords("not be in the past");
			case "Digits" -> RestrictionFactory.inWords("have at most %s digits before the point and %s after"
				.formatted(number("integer"), number("fraction")));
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

	private List<Restriction> size(int min, int max) {
		if (this.factory.isNumber() || this.factory.is("boolean")) {
			throw new IllegalArgumentException("@" + this.name + " does not apply to a value of type "
					+ this.shape.type() + ". Use @Min, @Max or @NotNull.");
		}
		return this.factory.size(min, max);
	}

	private List<Restriction> pattern(Pattern constraint) {
		String regex = constraint.regexp();
		int flags = Arrays.stream(constraint.flags()).mapToInt(Pattern.Flag::getValue).reduce(0, (a, b) -> a | b);
		String demand = "match " + regex + ((flags != 0) ? " with " + List.of(constraint.flags()) : "");
		// A constraint must match the whole text, but a schema's pattern any part of it
		boolean anchored = regex.startsWith("^") && regex.endsWith("$") && !regex.contains("|");
		String whole = anchored ? regex : (regex.contains("|") ? "^(?:" + regex + ")$" : "^" + regex + "$");
		return this.factory.pattern((flags == 0) ? whole : null, demand,
				java.util.regex.Pattern.compile(regex, flags).asMatchPredicate());
	}

	private BigDecimal number(String attribute) {
		return new BigDecimal(String.valueOf(this.attributes.get(attribute)));
	}

	private static List<Restriction> both(List<Restriction> first, List<Restriction> second) {
		return Stream.concat(first.stream(), second.stream()).toList();
	}

}
