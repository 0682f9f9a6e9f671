package dev.toolcall.schema.types;

import java.lang.reflect.Constructor;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.util.List;
import java.util.stream.Stream;

import com.fasterxml.jackson.annotation.JsonCreator;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.cfg.MapperConfig;
import tools.jackson.databind.introspect.Annotated;
import tools.jackson.databind.introspect.AnnotatedConstructor;
import tools.jackson.databind.introspect.NopAnnotationIntrospector;

import org.springframework.util.ClassUtils;
import org.springframework.util.ReflectionUtils;

/**
 * Shows Jackson the constructor of a class that is made only by its builder, as Lombok's
 * {@code @Builder} leaves one: not public, and with an argument for each field.
 */
final class BuilderConstructors extends NopAnnotationIntrospector {

	@Override
	public JsonCreator.@Nullable Mode findCreatorAnnotation(MapperConfig<?> config, Annotated member) {
		return (member instanceof AnnotatedConstructor constructor && isBuilders(constructor.getAnnotated()))
				? JsonCreator.Mode.PROPERTIES : null;
	}

	private static boolean isBuilders(Constructor<?> constructor) {
		Class<?> type = constructor.getDeclaringClass();
		if (Modifier.isPublic(constructor.getModifiers()) || Modifier.isPrivate(constructor.getModifiers())
				|| type.isRecord() || type.getDeclaredConstructors().length > 1 || isReadAsScalar(constructor)) {
			return false;
		}
		List<Method> factories = Stream.of(type.getDeclaredMethods())
			.filter((method) -> Modifier.isStatic(method.getModifiers()))
			.toList();
		return factories.stream().anyMatch((method) -> method.getName().equals("builder"))
				&& factories.stream().noneMatch(BuilderConstructors::isCreator)
				&& Stream.of(constructor.getParameters())
					.allMatch((parameter) -> ReflectionUtils.findField(type, parameter.getName(),
							parameter.getType()) != null);
	}

	private static boolean isCreator(Method factory) {
		return factory.isAnnotationPresent(JsonCreator.class) || factory.getName().equals("valueOf")
				|| factory.getName().equals("fromString");
	}

	/** Jackson finds these by itself. */
	private static boolean isReadAsScalar(Constructor<?> constructor) {
		Class<?>[] types = constructor.getParameterTypes();
		return types.length == 0
				|| (types.length == 1 && (types[0] == String.class || ClassUtils.isPrimitiveOrWrapper(types[0])));
	}

}
