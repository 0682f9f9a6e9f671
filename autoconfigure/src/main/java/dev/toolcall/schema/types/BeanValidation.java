package dev.toolcall.schema.types;

import java.lang.reflect.Method;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Set;
import java.util.function.Function;
import java.util.function.Supplier;

import dev.toolcall.schema.json.Check;
import jakarta.validation.ConstraintViolation;
import jakarta.validation.ElementKind;
import jakarta.validation.Path;
import jakarta.validation.Validation;
import jakarta.validation.Validator;
import jakarta.validation.ValidatorFactory;
import org.hibernate.validator.HibernateValidatorContext;
import org.jspecify.annotations.Nullable;

import org.springframework.util.ClassUtils;
import org.springframework.util.function.SingletonSupplier;

/**
 * Runs the application's validator, and reports what it finds under the names that the
 * model knows.
 */
final class BeanValidation {

	private static final Supplier<ValidatorFactory> DEFAULT = SingletonSupplier
		.of(Validation::buildDefaultValidatorFactory);

	private static final boolean HIBERNATE = ClassUtils.isPresent("org.hibernate.validator.HibernateValidatorContext",
			BeanValidation.class.getClassLoader());

	private final Supplier<Validator> validator;

	BeanValidation(Supplier<? extends @Nullable Validator> application) {
		this.validator = SingletonSupplier.of(() -> {
			Validator validator = application.get();
			if (validator == null) {
				return from(DEFAULT.get());
			}
			return (validator instanceof ValidatorFactory factory) ? from(factory) : validator;
		});
	}

	/**
	 * The specification bars an overriding method from adding constraints, for the sake
	 * of those who call it by its supertype. A model sees the tool's own, so they may
	 * stand.
	 */
	private static Validator from(ValidatorFactory factory) {
		if (HIBERNATE && factory.usingContext() instanceof HibernateValidatorContext context) {
			return context.allowOverridingMethodAlterParameterConstraint(true)
				.allowParallelMethodsDefineParameterConstraints(true)
				.getValidator();
		}
		return factory.getValidator();
	}

	void validate(Object bean, Function<String, @Nullable String> jsonName, Check check) {
		report(this.validator.get().validate(bean), (node) -> jsonName.apply(node.getName()), check);
	}

	void validateValue(Class<?> type, String property, @Nullable Object value, String jsonName, Check check) {
		if (this.validator.get().getConstraintsForClass(type).getConstraintsForProperty(property) != null) {
			report(this.validator.get().validateValue(type, property, value), (node) -> jsonName, check);
		}
	}

	/**
	 * Validate a method's arguments.
	 * @param names each parameter's name in JSON: empty if it is unwrapped, and null if
	 * there is no value to judge
	 * @param complete whether constraints across parameters can be judged
	 */
	void validateParameters(Object target, Method method, @Nullable Object[] arguments, @Nullable String[] names,
			boolean complete, Check check) {
		Set<ConstraintViolation<Object>> violations = this.validator.get()
			.forExecutables()
			.validateParameters(target, method, arguments);
		report(violations, (node) -> (node.getKind() == ElementKind.PARAMETER)
				? names[node.as(Path.ParameterNode.class).getParameterIndex()] : (complete ? "" : null), check);
	}

	private static void report(Set<? extends ConstraintViolation<?>> violations,
			Function<Path.Node, @Nullable String> firstName, Check check) {
		List<ConstraintViolation<?>> sorted = new ArrayList<>(violations);
		sorted.sort(Comparator.comparing((violation) -> violation.getPropertyPath() + violation.getMessage()));
		for (ConstraintViolation<?> violation : sorted) {
			List<Object> steps = steps(violation.getPropertyPath(), firstName);
			if (steps != null) {
				check.reportAt(steps, violation.getMessage());
			}
		}
	}

	private static @Nullable List<Object> steps(Path path, Function<Path.Node, @Nullable String> firstName) {
		List<Object> steps = new ArrayList<>();
		boolean first = true;
		for (Path.Node node : path) {
			if (node.getIndex() != null || node.getKey() != null) {
				steps.add((node.getIndex() != null) ? node.getIndex() : String.valueOf(node.getKey()));
			}
			if (node.getKind() == ElementKind.PROPERTY || node.getKind() == ElementKind.PARAMETER
					|| node.getKind() == ElementKind.CROSS_PARAMETER) {
				String name = first ? firstName.apply(node) : node.getName();
				if (name == null) {
					return null;
				}
				if (!name.isEmpty()) {
					steps.add(name);
				}
				first = false;
			}
		}
		return steps;
	}

}
