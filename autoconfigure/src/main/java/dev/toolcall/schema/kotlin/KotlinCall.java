package dev.toolcall.schema.kotlin;

import java.lang.reflect.Method;

import dev.toolcall.Internal;
import org.jspecify.annotations.Nullable;

import org.springframework.core.KotlinDetector;
import org.springframework.util.Assert;
import org.springframework.util.ClassUtils;

/**
 * Calls one Kotlin function as Kotlin would, and gives its result in Java's terms.
 */
@Internal
public final class KotlinCall {

	private static final boolean COROUTINES = ClassUtils.isPresent("kotlinx.coroutines.reactor.MonoKt",
			KotlinCall.class.getClassLoader());

	private final Method callable;

	private final boolean suspending;

	private final @Nullable Class<?> returnedValueClass;

	/**
	 * Prepare the calls of a function.
	 * @param declared the function
	 * @param callable the form of it that the target has, which may be an interface's
	 */
	public KotlinCall(Method declared, Method callable) {
		this.callable = callable;
		this.suspending = KotlinDetector.isSuspendingFunction(declared);
		this.returnedValueClass = KotlinFunctions.returnedValueClass(declared);
	}

	/**
	 * Refuse a function that needs a library that is absent.
	 * @throws IllegalArgumentException if it does
	 */
	public static void assertPossible(Method method) {
		Assert.isTrue(COROUTINES || !KotlinDetector.isSuspendingFunction(method),
				"a suspend function needs a coroutine to run in. "
						+ "Add org.jetbrains.kotlinx:kotlinx-coroutines-reactor to the application.");
	}

	/**
	 * Call the function.
	 * @param target the object, or its proxy
	 * @param arguments a value for each of the JVM's parameters
	 * @param bound the arguments as they were bound, which tell what was left out
	 * @return the result or, for a suspend function, a Mono of it
	 */
	public @Nullable Object invoke(Object target, @Nullable Object[] arguments, @Nullable Object[] bound)
			throws ReflectiveOperationException {
		if (!this.suspending) {
			return meaning(call(target, arguments, bound));
		}
		return Coroutines.start((continuation) -> {
			@Nullable Object[] all = arguments.clone();
			all[all.length - 1] = continuation;
			return call(target, all, bound);
		}).mapNotNull(this::meaning);
	}

	private @Nullable Object call(Object target, @Nullable Object[] arguments, @Nullable Object[] bound)
			throws ReflectiveOperationException {
		for (Object argument : bound) {
			if (argument instanceof DefaultArguments defaults) {
				return defaults.invoke(target, arguments, bound);
			}
		}
		return this.callable.invoke(target, arguments);
	}

	private @Nullable Object meaning(@Nullable Object result) {
		Object value = (this.returnedValueClass != null) ? ValueClasses.meaning(result, this.returnedValueClass)
				: result;
		return (value != null && KotlinFunctions.isUnit(value.getClass())) ? null : value;
	}

}
