package dev.toolcall.schema.types;

import java.lang.annotation.Annotation;
import java.lang.reflect.AnnotatedElement;
import java.lang.reflect.Method;
import java.util.regex.Pattern;
import java.util.stream.Stream;

import org.springframework.core.annotation.MergedAnnotation;
import org.springframework.core.annotation.MergedAnnotations;
import org.springframework.core.annotation.MergedAnnotations.SearchStrategy;

/**
 * Tells which of a method's arguments the expressions in its annotations may read.
 */
final class Expressions {

	private Expressions() {
	}

	/**
	 * Return whether a rule such as {@code @PreAuthorize("#amount < 9")} may read one.
	 */
	static boolean mayRead(Method method, Class<?> targetClass, int index, String name, Declaration parameter) {
		Pattern reference = Pattern.compile("#(%s|%s|[pa]%d|root|this)\\b|filterObject".formatted(Pattern.quote(name),
				Pattern.quote(method.getParameters()[index].getName()), index));
		Stream<MergedAnnotation<Annotation>> rules = Stream.<AnnotatedElement>of(method, targetClass)
			.flatMap((element) -> MergedAnnotations.from(element, SearchStrategy.TYPE_HIERARCHY).stream());
		// Spring Security's @P has no purpose but to name an argument for a rule
		return parameter.annotations().stream().anyMatch((one) -> one.annotationType().getSimpleName().equals("P"))
				|| rules.flatMap((rule) -> rule.asMap().values().stream())
					.anyMatch((value) -> value instanceof String text && reference.matcher(text).find());
	}

}
