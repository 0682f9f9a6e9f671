package dev.toolcall.schema.kotlin;

import java.lang.reflect.Executable;
import java.lang.reflect.Method;
import java.lang.reflect.Type;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;

import kotlin.jvm.JvmClassMappingKt;
import kotlin.reflect.KClass;
import kotlin.reflect.KFunction;
import kotlin.reflect.KParameter;
import kotlin.reflect.KType;
import kotlin.reflect.full.KClasses;
import kotlin.reflect.jvm.KCallablesJvm;
import kotlin.reflect.jvm.ReflectJvmMapping;
import org.jspecify.annotations.Nullable;

/**
 * All use of kotlin-reflect, in a class that is loaded only where that is present.
 */
final class KotlinReflection {

	private KotlinReflection() {
	}

	static @Nullable KotlinParameter parameter(Executable executable, int index) {
		KFunction<?> function = function(executable);
		List<KParameter> parameters = (function == null) ? List.of()
				: function.getParameters().stream().filter((one) -> one.getKind() != KParameter.Kind.INSTANCE).toList();
		if (index >= parameters.size()) {
			return null;
		}
		KParameter parameter = parameters.get(index);
		return new KotlinParameter(parameter.isOptional(), parameter.getType().isMarkedNullable(),
				valueClass(parameter.getType()));
	}

	static @Nullable String name(Method method) {
		KFunction<?> function = function(method);
		return (function != null) ? function.getName() : null;
	}

	static @Nullable Class<?> returnedValueClass(Method method) {
		KFunction<?> function = function(method);
		return (function != null) ? valueClass(function.getReturnType()) : null;
	}

	/** Return the type that a value class holds, which may be another value class. */
	static Type content(Class<?> valueClass) {
		KType content = constructor(valueClass).getParameters().get(0).getType();
		return Objects.requireNonNullElseGet(valueClass(content), () -> ReflectJvmMapping.getJavaType(content));
	}

	/** Return the constructor of a value class, which runs its {@code init} blocks. */
	static UnaryOperator<Object> factory(Class<?> valueClass) {
		KFunction<?> constructor = constructor(valueClass);
		KCallablesJvm.setAccessible(constructor, true);
		return (content) -> {
			try {
				return constructor.call(content);
			}
			catch (Exception ex) {
				// Kotlin does not declare the InvocationTargetException that it throws
				throw new IllegalArgumentException(valueClass.getName() + " refused its content", ex);
			}
		};
	}

	private static KFunction<?> constructor(Class<?> type) {
		return Objects.requireNonNull(KClasses.getPrimaryConstructor(JvmClassMappingKt.getKotlinClass(type)));
	}

	private static @Nullable KFunction<?> function(Executable executable) {
		if (executable instanceof Method method) {
			return ReflectJvmMapping.getKotlinFunction(method);
		}
		// One that takes a value class is private, and Kotlin knows it by a public twin
		Class<?>[] own = executable.getParameterTypes();
		return Stream.of(executable.getDeclaringClass().getDeclaredConstructors())
			.filter((constructor) -> constructor.equals(executable) || (constructor.isSynthetic() && Arrays.equals(own,
					Arrays.copyOf(constructor.getParameterTypes(), constructor.getParameterCount() - 1))))
			.<KFunction<?>>map(ReflectJvmMapping::getKotlinFunction)
			.filter(Objects::nonNull)
			.findFirst()
			.orElse(null);
	}

	private static @Nullable Class<?> valueClass(KType type) {
		return (type.getClassifier() instanceof KClass<?> declared && declared.isValue())
				? JvmClassMappingKt.getJavaClass(declared) : null;
	}

}
