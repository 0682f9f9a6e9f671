package dev.toolcall.schema.kotlin;

import java.lang.reflect.Executable;
import java.lang.reflect.Method;

import dev.toolcall.Internal;
import org.jspecify.annotations.Nullable;

import org.springframework.core.KotlinDetector;
import org.springframework.core.ResolvableType;

/**
 * Reads methods and constructors as Kotlin declared them. Safe to use on any class, with
 * or without Kotlin.
 */
@Internal
public final class KotlinFunctions {

	private KotlinFunctions() {
	}

	/**
	 * Return the name in the source. The compiler adds a hash for value classes, and the
	 * module's name to what is internal. Only Kotlin can tell a hash from the end of a
	 * name such as {@code get-weather}.
	 */
	public static String name(Method method) {
		if (!KotlinDetector.isKotlinType(method.getDeclaringClass())) {
			return method.getName();
		}
		String name = method.getName().replaceFirst("(?<=.)\\$.*", "");
		String bare = name.replaceFirst("(?<=.)-[\\w-]{7}$", "");
		return (!bare.equals(name) && isReadable(method) && bare.equals(KotlinReflection.name(method))) ? bare : name;
	}

	/** Return whether a class is Kotlin's, but kotlin-reflect is not there to read it. */
	public static boolean isUnreadable(Class<?> type) {
		return KotlinDetector.isKotlinType(type) && !KotlinDetector.isKotlinReflectPresent();
	}

	/** Return a parameter, or null if Kotlin did not declare it or cannot be asked. */
	public static @Nullable KotlinParameter parameter(Executable executable, int index) {
		return isReadable(executable) ? KotlinReflection.parameter(executable, index) : null;
	}

	/** Return the value class that a function returns, or null. */
	public static @Nullable Class<?> returnedValueClass(Method method) {
		return isReadable(method) ? KotlinReflection.returnedValueClass(method) : null;
	}

	/** Return whether a method is a suspend function that gives no value. */
	public static boolean suspendsForNothing(Method method) {
		return KotlinDetector.isSuspendingFunction(method) && isUnit(
				ResolvableType.forMethodParameter(method, method.getParameterCount() - 1).getGeneric().toClass());
	}

	static boolean isUnit(Class<?> type) {
		return type.getName().equals("kotlin.Unit");
	}

	private static boolean isReadable(Executable executable) {
		return KotlinDetector.isKotlinType(executable.getDeclaringClass()) && KotlinDetector.isKotlinReflectPresent();
	}

}
