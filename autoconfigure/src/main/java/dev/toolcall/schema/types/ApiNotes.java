package dev.toolcall.schema.types;

import java.lang.annotation.Annotation;
import java.lang.reflect.Method;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Predicate;
import java.util.stream.Stream;

import org.jspecify.annotations.Nullable;

import org.springframework.core.annotation.AnnotationAttributes;
import org.springframework.core.annotation.AnnotationUtils;
import org.springframework.util.StringUtils;

/**
 * What the annotations of a web API say of a value: Swagger's, and {@code @RequestParam}.
 * They are read by name, so Swagger need not be present.
 *
 * @param whole those about the value as a whole, the most specific first
 * @param leaves the schemas of the value or, if it is a container, of its items
 * @param arrays the schemas of the array itself
 */
record ApiNotes(List<AnnotationAttributes> whole, List<AnnotationAttributes> leaves,
		List<AnnotationAttributes> arrays) {

	static final ApiNotes NONE = new ApiNotes(List.of(), List.of(), List.of());

	private static final String SWAGGER = "io.swagger.v3.oas.annotations.";

	private static final String REQUEST_PARAM = "org.springframework.web.bind.annotation.RequestParam";

	static ApiNotes of(Collection<Annotation> annotations) {
		ApiNotes notes = new ApiNotes(new ArrayList<>(), new ArrayList<>(), new ArrayList<>());
		// What the controller really does counts before what its documentation says
		annotations.stream().filter(named(REQUEST_PARAM)).forEach(notes::addRequestParam);
		annotations.stream()
			.filter((annotation) -> annotation.annotationType().getName().startsWith(SWAGGER))
			.forEach(notes::addSwagger);
		return notes;
	}

	/** Return what {@code @Operation} says of a method, or an empty text. */
	static String description(List<Method> declarations) {
		return annotations(declarations).filter(named(SWAGGER + "Operation")).map((operation) -> {
			String summary = String.valueOf(AnnotationUtils.getValue(operation, "summary")).strip();
			String more = String.valueOf(AnnotationUtils.getValue(operation, "description")).strip();
			if (more.isEmpty() || more.startsWith(summary)) {
				return more.isEmpty() ? summary : more;
			}
			return summary + (summary.matches("(?s).*[.!?:]") ? " " : ". ") + more;
		}).filter((text) -> !text.isEmpty()).findFirst().orElse("");
	}

	/** Return whether a method is left out of its API's documentation. */
	static boolean hide(List<Method> declarations) {
		return annotations(declarations).anyMatch(named(SWAGGER + "Hidden").or(named(SWAGGER + "Operation")
			.and((operation) -> Boolean.TRUE.equals(AnnotationUtils.getValue(operation, "hidden")))));
	}

	/** Return the {@code @Parameter}s on a method that name one of its parameters. */
	static List<Annotation> onMethod(List<Method> declarations, String name, Declaration parameter) {
		List<String> names = new ArrayList<>(List.of(name));
		parameter.annotations()
			.stream()
			.filter((annotation) -> annotation.annotationType().getName().startsWith("org.springframework.web.bind."))
			.forEach((annotation) -> names.add(String
				.valueOf(AnnotationUtils.getValue(AnnotationUtils.synthesizeAnnotation(annotation, null), "name"))));
		names.removeIf(String::isEmpty);
		return annotations(declarations).flatMap(ApiNotes::unpack)
			.filter(named(SWAGGER + "Parameter"))
			.filter((annotation) -> names.contains(String.valueOf(AnnotationUtils.getValue(annotation, "name"))))
			.toList();
	}

	/** Return what is said of the items of a container. */
	ApiNotes ofItems() {
		return new ApiNotes(List.of(), this.leaves, List.of());
	}

	String description() {
		return Stream.concat(this.whole.stream(), this.leaves.stream())
			.map((attributes) -> (attributes.get("description") instanceof String text) ? text : "")
			.filter((text) -> !text.isEmpty())
			.findFirst()
			.orElse("");
	}

	/** Return the default, or null. Other than in a request, "" and "null" are none. */
	@Nullable String defaultValue() {
		for (AnnotationAttributes attributes : this.whole) {
			if (attributes.get("requestDefault") instanceof String text) {
				return text;
			}
			if (!required() && attributes.get("defaultValue") instanceof String text && !text.isEmpty()
					&& !text.equals("null")) {
				return text;
			}
		}
		return null;
	}

	/** Swagger 1 had all values in one text, and many still write them so. */
	List<String> allowed() {
		return this.leaves.stream()
			.map((schema) -> schema.getStringArray("allowableValues"))
			.map((values) -> List.of((values.length == 1) ? StringUtils.tokenizeToStringArray(values[0], ",") : values))
			.filter((values) -> !values.isEmpty())
			.findFirst()
			.orElse(List.of());
	}

	/** A model says null by leaving a value out, so one that may be null is not. */
	boolean required() {
		return (says("required", "true") || says("requiredMode", "REQUIRED")) && !says("nullable", "true");
	}

	boolean optional() {
		return says("requestOptional", "true") || says("requiredMode", "NOT_REQUIRED") || says("nullable", "true");
	}

	boolean hidden() {
		return says("hidden", "true");
	}

	private boolean says(String attribute, String value) {
		return this.whole.stream().anyMatch((attributes) -> value.equals(String.valueOf(attributes.get(attribute))));
	}

	private void addRequestParam(Annotation annotation) {
		AnnotationAttributes attributes = new AnnotationAttributes();
		attributes.put("requestOptional", Boolean.FALSE.equals(AnnotationUtils.getValue(annotation, "required")));
		if (AnnotationUtils.getValue(annotation, "defaultValue") instanceof String text
				&& !text.equals(AnnotationUtils.getDefaultValue(annotation, "defaultValue"))) {
			attributes.put("requestDefault", text);
		}
		this.whole.add(attributes);
	}

	private void addSwagger(Annotation annotation) {
		switch (annotation.annotationType().getSimpleName()) {
			case "Hidden" -> this.whole.add(new AnnotationAttributes(Map.<String, Object>of("hidden", true)));
			case "Schema" -> {
				AnnotationAttributes schema = read(annotation);
				this.whole.add(schema);
				this.leaves.add(schema);
			}
			case "ArraySchema" -> {
				this.arrays.add(read(annotation));
				this.whole.addAll(nested(annotation, "arraySchema"));
				this.leaves.addAll(nested(annotation, "schema"));
				this.leaves.addAll(nested(annotation, "items"));
			}
			case "Parameter" -> {
				this.whole.add(read(annotation));
				addSwagger((Annotation) Objects.requireNonNull(AnnotationUtils.getValue(annotation, "schema")));
				addSwagger((Annotation) Objects.requireNonNull(AnnotationUtils.getValue(annotation, "array")));
			}
			default -> {
				// The rest are about requests and responses
			}
		}
	}

	private static AnnotationAttributes read(Annotation annotation) {
		AnnotationAttributes attributes = AnnotationUtils.getAnnotationAttributes(annotation, false, false);
		// Versions of Swagger differ in the text that stands for no default
		attributes.remove("defaultValue", AnnotationUtils.getDefaultValue(annotation, "defaultValue"));
		return attributes;
	}

	/** Return a nested schema, or none if this version of Swagger has no such one. */
	private static List<AnnotationAttributes> nested(Annotation annotation, String attribute) {
		return (AnnotationUtils.getValue(annotation, attribute) instanceof Annotation schema) ? List.of(read(schema))
				: List.of();
	}

	private static Stream<Annotation> unpack(Annotation annotation) {
		String attribute = named(SWAGGER + "Operation").test(annotation) ? "parameters" : "value";
		return (AnnotationUtils.getValue(annotation, attribute) instanceof Annotation[] held) ? Stream.of(held)
				: Stream.of(annotation);
	}

	private static Stream<Annotation> annotations(List<Method> declarations) {
		return declarations.stream().flatMap((method) -> Stream.of(method.getAnnotations()));
	}

	private static Predicate<Annotation> named(String name) {
		return (annotation) -> annotation.annotationType().getName().equals(name);
	}

}
