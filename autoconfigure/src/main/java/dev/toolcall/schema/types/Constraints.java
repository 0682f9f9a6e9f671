package dev.toolcall.schema.types;

import java.lang.annotation.Annotation;
import java.lang.reflect.AnnotatedElement;
import java.lang.reflect.Method;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;

import dev.toolcall.schema.shape.Restriction;
import dev.toolcall.schema.shape.Shape;
import jakarta.validation.Constraint;
import jakarta.validation.constraints.NotBlank;
import jakarta.validation.constraints.NotEmpty;
import jakarta.validation.constraints.NotNull;
import jakarta.validation.groups.Default;

import org.springframework.core.annotation.AnnotationUtils;

/**
 * Finds the Jakarta Validation constraints of one method or class. Those that the schema
 * states in full are checked with it; only the rest need a validator, which is slow to
 * start.
 */
final class Constraints {

	private final Set<Annotation> seen = new HashSet<>();

	private boolean needValidator;

	/** Return a shape that states and checks a declaration's constraints. */
	Shape apply(Shape shape, Declaration declaration) {
		List<Restriction> restrictions = new ArrayList<>();
		for (Annotation constraint : among(declaration.annotations())) {
			this.seen.add(constraint);
			List<Restriction> own = ConstraintTranslator.of(constraint, shape);
			boolean complete = hasStockMessage(constraint) && (constraint instanceof NotNull
					|| (!own.isEmpty() && own.stream().allMatch((restriction) -> restriction.test() != null)));
			own.forEach((restriction) -> restrictions.add(complete ? restriction : restriction.unchecked()));
			this.needValidator |= !complete;
		}
		return shape.narrowed(restrictions);
	}

	/** Pass over the constraints of a value that the model cannot give. */
	void skip(Declaration declaration) {
		this.seen.addAll(among(declaration.annotations()));
	}

	/** Return whether a validator has anything to add for a method's parameters. */
	boolean needValidator(List<Method> declarations) {
		return this.needValidator || declarations.stream()
			.flatMap((method) -> among(List.of(method.getAnnotations())).stream())
			.anyMatch(Constraints::mayBeCrossParameter);
	}

	/** Return whether a validator has anything to add for a class. */
	boolean needValidator(Class<?> type) {
		return this.needValidator || Hierarchy.types(type)
			.stream()
			.filter((owner) -> !owner.getName().startsWith("java."))
			.flatMap(Constraints::elements)
			.anyMatch((element) -> !this.seen.containsAll(among(List.of(element.getAnnotations()))));
	}

	static boolean forbidNull(Declaration declaration) {
		return among(declaration.annotations()).stream()
			.anyMatch((one) -> one instanceof NotNull || one instanceof NotEmpty || one instanceof NotBlank);
	}

	/** Return the constraints of the default group, with repeated ones unpacked. */
	static List<Annotation> among(Collection<Annotation> annotations) {
		List<Annotation> constraints = new ArrayList<>();
		for (Annotation annotation : annotations) {
			if (annotation.annotationType().isAnnotationPresent(Constraint.class)) {
				if (AnnotationUtils.getValue(annotation, "groups") instanceof Class<?>[] groups
						&& (groups.length == 0 || List.of(groups).contains(Default.class))) {
					constraints.add(annotation);
				}
			}
			else if (AnnotationUtils.getValue(annotation) instanceof Annotation[] repeated) {
				constraints.addAll(among(List.of(repeated)));
			}
		}
		return constraints;
	}

	private static Stream<AnnotatedElement> elements(Class<?> type) {
		return Stream.of(new AnnotatedElement[] { type }, type.getDeclaredFields(), type.getDeclaredMethods())
			.flatMap(Stream::of);
	}

	/** The standard constraints on a method are about its result. */
	private static boolean mayBeCrossParameter(Annotation constraint) {
		return constraint.annotationType().getPackage() != NotNull.class.getPackage();
	}

	private static boolean hasStockMessage(Annotation constraint) {
		Map<String, ?> attributes = AnnotationUtils.getAnnotationAttributes(constraint);
		return String.valueOf(attributes.get("message")).equals(AnnotationUtils.getDefaultValue(constraint, "message"));
	}

}
