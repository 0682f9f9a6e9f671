package dev.toolcall.discovery;

import java.lang.annotation.Annotation;
import java.lang.reflect.AnnotatedElement;
import java.lang.reflect.Field;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.util.HashSet;
import java.util.Set;
import java.util.stream.Stream;

import com.fasterxml.jackson.annotation.JsonProperty;
import com.fasterxml.jackson.annotation.JsonSubTypes;
import dev.toolcall.Internal;
import jakarta.validation.Constraint;

import org.springframework.aot.hint.BindingReflectionHintsRegistrar;
import org.springframework.aot.hint.ExecutableMode;
import org.springframework.aot.hint.MemberCategory;
import org.springframework.aot.hint.ReflectionHints;
import org.springframework.core.ResolvableType;
import org.springframework.util.ClassUtils;
import org.springframework.util.ReflectionUtils;

/**
 * Registers the reflection that reading, checking and writing a type as JSON takes.
 * Spring's registrar follows properties and record components; this adds what it leaves
 * out: subtypes, public fields, annotated members and constraint validators.
 */
@Internal
public final class DataHints {

	private final BindingReflectionHintsRegistrar binding = new BindingReflectionHintsRegistrar();

	private final Set<Object> seen = new HashSet<>();

	private final ReflectionHints hints;

	public DataHints(ReflectionHints hints) {
		this.hints = hints;
	}

	/** Register a type, its type arguments, and all that its JSON can hold. */
	public void register(ResolvableType type) {
		if (!this.seen.add(type)) {
			return;
		}
		if (type.isArray()) {
			register(type.getComponentType());
		}
		Stream.of(type.getGenerics()).forEach(this::register);
		register(type.toClass());
	}

	private void register(Class<?> type) {
		if (type.isPrimitive() || !this.seen.add(type)) {
			return;
		}
		this.binding.registerReflectionHints(this.hints, type);
		if (!type.isArray() && !type.getName().startsWith("java.")) {
			registerSubtypes(type);
			ReflectionUtils.doWithFields(type, (field) -> registerField(field, type));
			Stream.of(ReflectionUtils.getUniqueDeclaredMethods(type)).forEach((method) -> registerGetter(method, type));
		}
	}

	private void registerSubtypes(Class<?> type) {
		if (type.isSealed()) {
			Stream.of(type.getPermittedSubclasses()).forEach(this::register);
		}
		registerListedSubtypes(type);
	}

	private void registerListedSubtypes(AnnotatedElement element) {
		JsonSubTypes subtypes = element.getAnnotation(JsonSubTypes.class);
		if (subtypes != null) {
			Stream.of(subtypes.value()).forEach((subtype) -> register(subtype.value()));
		}
	}

	private void registerField(Field field, Class<?> owner) {
		if (Modifier.isStatic(field.getModifiers()) || Modifier.isTransient(field.getModifiers())) {
			return;
		}
		registerValidators(field);
		registerListedSubtypes(field);
		if (owner.isRecord() || Modifier.isPublic(field.getModifiers())
				|| field.isAnnotationPresent(JsonProperty.class)) {
			this.hints.registerField(field);
			register(ResolvableType.forField(field, owner));
		}
	}

	private void registerGetter(Method method, Class<?> owner) {
		if (method.getName().startsWith("$default$")) {
			// The initial value of a field with Lombok's @Builder.Default.
			this.hints.registerMethod(method, ExecutableMode.INVOKE);
		}
		boolean getter = Modifier.isPublic(method.getModifiers()) && !Modifier.isStatic(method.getModifiers())
				&& method.getName().startsWith("get") && !ClassUtils.hasMethod(Object.class, method);
		if (method.getParameterCount() == 0 && (getter || method.isAnnotationPresent(JsonProperty.class))) {
			register(ResolvableType.forMethodReturnType(method, owner));
		}
	}

	void registerValidators(AnnotatedElement element) {
		for (Annotation annotation : element.getAnnotations()) {
			Constraint constraint = annotation.annotationType().getAnnotation(Constraint.class);
			if (constraint != null) {
				Stream.of(constraint.validatedBy())
					.forEach((type) -> this.hints.registerType(type, MemberCategory.INVOKE_DECLARED_CONSTRUCTORS));
			}
		}
	}

}
