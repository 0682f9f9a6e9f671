package dev.toolcall.tool;

import java.lang.reflect.Method;
import java.util.function.Supplier;
import java.util.stream.Stream;

import dev.toolcall.schema.kotlin.KotlinFunctions;
import org.apache.commons.logging.Log;
import org.apache.commons.logging.LogFactory;

import org.springframework.core.annotation.AnnotatedElementUtils;

/**
 * Names a method's tool.
 */
final class MethodNames {

	private static final Log logger = LogFactory.getLog(MethodTools.class);

	private MethodNames() {
	}

	/** Return the name that its annotation gives, or else the one in its source. */
	static String of(Method method) {
		String given = given(method);
		return given.isEmpty() ? KotlinFunctions.name(method) : given;
	}

	/**
	 * Return a name that tells a method from others. Kotlin's compiler adds a hash to a
	 * function that takes a value class, and that stays where nothing else does so.
	 * @param all the methods that will be tools together, this one among them
	 */
	static String among(Method method, Supplier<Stream<Method>> all) {
		String name = of(method);
		if (!method.getName().startsWith(name + "-") || !given(method).isEmpty()
				|| all.get().map(MethodNames::of).filter(name::equals).count() < 2) {
			return name;
		}
		logger.warn("Several tools would be named '%s', so that of %s is named '%s'. Give it a name with @Tool(name)."
			.formatted(name, method.getDeclaringClass().getName(), method.getName()));
		return method.getName();
	}

	private static String given(Method method) {
		Tool tool = AnnotatedElementUtils.findMergedAnnotation(method, Tool.class);
		return (tool != null) ? tool.name() : "";
	}

}
