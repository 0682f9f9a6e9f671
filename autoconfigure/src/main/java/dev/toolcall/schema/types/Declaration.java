package dev.toolcall.schema.types;

import java.lang.annotation.Annotation;
import java.lang.reflect.AnnotatedArrayType;
import java.lang.reflect.AnnotatedElement;
import java.lang.reflect.AnnotatedParameterizedType;
import java.lang.reflect.AnnotatedType;
import java.lang.reflect.AnnotatedWildcardType;
import java.lang.reflect.Field;
import java.lang.reflect.Method;
import java.lang.reflect.Parameter;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;

import dev.toolcall.schema.types.Conventions.Hint;
import org.jspecify.annotations.Nullable;

/**
 * The annotations of one value, from all the places where it is declared: a parameter and
 * those that it overrides, or a property's field, getter and setter.
 *
 * @param annotations those on the declarations and on their types, each once
 * @param types the declared types, whose arguments may have annotations of their own
 */
record Declaration(Set<Annotation> annotations, List<AnnotatedType> types) {

	static final Declaration NONE = new Declaration(Set.of(), List.of());

	static Declaration of(List<? extends AnnotatedElement> elements) {
		Declaration declaration = new Declaration(new LinkedHashSet<>(), new ArrayList<>());
		for (AnnotatedElement element : elements) {
			Collections.addAll(declaration.annotations, element.getAnnotations());
			if (element instanceof Parameter parameter) {
				declaration.add(parameter.getAnnotatedType());
			}
			else if (element instanceof Field field) {
				declaration.add(field.getAnnotatedType());
			}
			else if (element instanceof Method method) {
				declaration.add((method.getParameterCount() == 0) ? method.getAnnotatedReturnType()
						: method.getAnnotatedParameterTypes()[0]);
			}
		}
		return declaration;
	}

	/** Return the declaration of an array's items, or of one of a type's arguments. */
	Declaration argument(int index, int count) {
		Declaration argument = new Declaration(new LinkedHashSet<>(), new ArrayList<>());
		for (AnnotatedType type : this.types) {
			if (type instanceof AnnotatedArrayType array) {
				argument.add(array.getAnnotatedGenericComponentType());
				// The compiler puts an annotation before an array on its items as well
				argument.annotations.removeAll(this.annotations);
			}
			else if (type instanceof AnnotatedParameterizedType generic
					&& generic.getAnnotatedActualTypeArguments().length == count) {
				argument.add(generic.getAnnotatedActualTypeArguments()[index]);
			}
		}
		return argument;
	}

	/** Return the declaration of what an {@code Optional} holds. */
	Declaration content() {
		Declaration content = argument(0, 1);
		content.annotations.addAll(this.annotations);
		return content;
	}

	<A extends Annotation> @Nullable A find(Class<A> type) {
		return this.annotations.stream().filter(type::isInstance).map(type::cast).findFirst().orElse(null);
	}

	@Nullable Hint hint(Conventions conventions) {
		return this.annotations.stream().map(conventions::hint).filter(Objects::nonNull).findFirst().orElse(null);
	}

	/** Return whether any library's {@code @Nullable} is present. */
	boolean nullable() {
		return this.annotations.stream()
			.anyMatch((annotation) -> annotation.annotationType().getSimpleName().equals("Nullable"));
	}

	private void add(AnnotatedType type) {
		Collections.addAll(this.annotations, type.getAnnotations());
		if (type instanceof AnnotatedWildcardType wildcard) {
			List.of(wildcard.getAnnotatedUpperBounds()).forEach(this::add);
		}
		else {
			this.types.add(type);
		}
	}

}
