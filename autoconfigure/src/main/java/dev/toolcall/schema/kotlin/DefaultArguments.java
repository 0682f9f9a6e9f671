package dev.toolcall.schema.kotlin;

import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

import dev.toolcall.Internal;
import org.jspecify.annotations.Nullable;

import org.springframework.core.KotlinDetector;

/**
 * Calls a Kotlin function with some arguments left out, as compiled Kotlin does: by its
 * static twin, which works the defaults out and then calls it through any proxy. Among
 * bound arguments, this object stands for each one that was left out.
 */
@Internal
public final class DefaultArguments {

	private final Method twin;

	private DefaultArguments(Method twin) {
		this.twin = twin;
	}

	/**
	 * Find the way to a function's defaults.
	 * @param declarations the function, and those that it overrides
	 * @return the way, or null if it has no defaults
	 */
	public static @Nullable DefaultArguments find(List<Method> declarations) {
		for (Method declared : declarations) {
			Class<?> owner = declared.getDeclaringClass();
			if (KotlinDetector.isKotlinType(owner)) {
				// An interface may keep its code in a nested class
				Optional<Method> twin = Stream.concat(Stream.of(owner), Stream.of(owner.getDeclaredClasses()))
					.flatMap((type) -> Stream.of(type.getDeclaredMethods()))
					.filter((method) -> isTwin(method, declared) && method.trySetAccessible())
					.findFirst();
				if (twin.isPresent()) {
					return new DefaultArguments(twin.get());
				}
			}
		}
		return null;
	}

	/** Its parameters are the target, the function's own, the masks and a marker. */
	private static boolean isTwin(Method method, Method declared) {
		int count = declared.getParameterCount();
		int values = count - (KotlinDetector.isSuspendingFunction(declared) ? 1 : 0);
		Class<?>[] types = method.getParameterTypes();
		return method.getName().equals(declared.getName() + "$default") && Modifier.isStatic(method.getModifiers())
				&& types.length == count + 2 + (values + Integer.SIZE - 1) / Integer.SIZE
				&& types[0] == declared.getDeclaringClass()
				&& Arrays.equals(declared.getParameterTypes(), Arrays.copyOfRange(types, 1, count + 1));
	}

	/** Put null in the place of each argument that was left out. */
	public static @Nullable Object[] erase(@Nullable Object[] arguments) {
		for (int i = 0; i < arguments.length; i++) {
			if (arguments[i] instanceof DefaultArguments) {
				arguments[i] = null;
			}
		}
		return arguments;
	}

	/** Call the function, with a default wherever {@code bound} has this object. */
	@Nullable Object invoke(Object target, @Nullable Object[] arguments, @Nullable Object[] bound)
			throws ReflectiveOperationException {
		Class<?>[] types = this.twin.getParameterTypes();
		@Nullable Object[] all = new Object[types.length];
		int[] masks = new int[types.length - arguments.length - 2];
		all[0] = target;
		for (int i = 0; i < arguments.length; i++) {
			boolean leftOut = bound[i] instanceof DefaultArguments;
			all[i + 1] = leftOut ? ValueClasses.unbox(null, types[i + 1]) : arguments[i];
			if (leftOut) {
				masks[i / Integer.SIZE] |= 1 << (i % Integer.SIZE);
			}
		}
		for (int i = 0; i < masks.length; i++) {
			all[arguments.length + 1 + i] = masks[i];
		}
		return this.twin.invoke(null, all);
	}

}
