package dev.toolcall.schema.kotlin;

import java.lang.reflect.Array;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.lang.reflect.Type;
import java.math.BigInteger;
import java.time.Duration;
import java.util.Map;
import java.util.Objects;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;

import com.fasterxml.jackson.annotation.JsonCreator;
import dev.toolcall.Internal;
import kotlin.ResultKt;
import kotlin.time.DurationKt;
import kotlin.time.DurationUnit;
import org.jspecify.annotations.Nullable;

import org.springframework.core.KotlinDetector;
import org.springframework.util.Assert;
import org.springframework.util.ReflectionUtils;

/**
 * Kotlin's value classes, each of which stands in JSON for the one value that it holds.
 */
@Internal
public final class ValueClasses {

	private static final String DURATION = "kotlin.time.Duration";

	/**
	 * With their widths. These, and a duration, do not mean the number that they hold.
	 */
	private static final Map<String, Integer> UNSIGNED = Map.of("kotlin.UByte", Byte.SIZE, "kotlin.UShort", Short.SIZE,
			"kotlin.UInt", Integer.SIZE, "kotlin.ULong", Long.SIZE);

	private ValueClasses() {
	}

	/** Return whether a type is a value class, and kotlin-reflect is there to read it. */
	public static boolean isReadable(Class<?> type) {
		return KotlinDetector.isKotlinReflectPresent() && KotlinDetector.isInlineClass(type);
	}

	/** Return the type that a value class is read from. */
	public static Type content(Class<?> type) {
		if (UNSIGNED.containsKey(type.getName())) {
			return BigInteger.class;
		}
		Method creator = creator(type);
		if (creator != null) {
			return creator.getGenericParameterTypes()[0];
		}
		return type.getName().equals(DURATION) ? Duration.class : KotlinReflection.content(type);
	}

	/** Return the way from its {@link #content} to an instance, which may throw. */
	public static UnaryOperator<Object> factory(Class<?> type) {
		Integer width = UNSIGNED.get(type.getName());
		if (width != null) {
			return (number) -> box(type, bits((BigInteger) number, width));
		}
		Method creator = creator(type);
		if (creator != null) {
			return (content) -> box(type, Objects.requireNonNull(call(creator, null, content)));
		}
		return type.getName().equals(DURATION)
				? (time) -> box(type, DurationKt.toDuration(((Duration) time).toNanos(), DurationUnit.NANOSECONDS))
				: KotlinReflection.factory(type);
	}

	/** Return a value in the form that a method's parameter has on the JVM. */
	public static @Nullable Object unbox(@Nullable Object value, Class<?> parameterType) {
		if (value == null) {
			return parameterType.isPrimitive() ? Array.get(Array.newInstance(parameterType, 1), 0) : null;
		}
		return (value.getClass() == parameterType) ? value : unbox(value);
	}

	/**
	 * Return what a function's result means in Java's terms.
	 * @param result the result, boxed or not
	 * @param type the value class that the function declares
	 * @return the content; a {@code Result} that is a failure is thrown instead
	 */
	public static @Nullable Object meaning(@Nullable Object result, Class<?> type) {
		if (result != null && UNSIGNED.containsKey(type.getName())) {
			return new BigInteger(box(type, result).toString());
		}
		Object content = type.isInstance(result) ? unbox(Objects.requireNonNull(result)) : result;
		if (content != null && type.getName().equals(DURATION)) {
			return Duration.parse((String) call(method(type, "toIsoString-impl"), null, content));
		}
		if (content != null) {
			ResultKt.throwOnFailure(content);
		}
		return content;
	}

	private static Object bits(BigInteger number, int width) {
		Assert.isTrue(number.signum() >= 0 && number.bitLength() <= width, "The number is out of range");
		return switch (width) {
			case Byte.SIZE -> (Object) number.byteValue();
			case Short.SIZE -> (Object) number.shortValue();
			case Integer.SIZE -> (Object) number.intValue();
			default -> (Object) number.longValue();
		};
	}

	private static @Nullable Method creator(Class<?> type) {
		return Stream.of(type.getDeclaredMethods())
			.filter((method) -> Modifier.isStatic(method.getModifiers()) && method.getParameterCount() == 1
					&& method.isAnnotationPresent(JsonCreator.class))
			.findFirst()
			.orElse(null);
	}

	private static Object box(Class<?> type, Object content) {
		return type.isInstance(content) ? content
				: Objects.requireNonNull(call(method(type, "box-impl"), null, content));
	}

	private static @Nullable Object unbox(Object value) {
		return call(method(value.getClass(), "unbox-impl"), value);
	}

	private static Method method(Class<?> type, String name) {
		return Objects.requireNonNull(ReflectionUtils.findMethod(type, name, (Class<?>[]) null));
	}

	private static @Nullable Object call(Method method, @Nullable Object target, Object... arguments) {
		ReflectionUtils.makeAccessible(method);
		return ReflectionUtils.invokeMethod(method, target, arguments);
	}

}
