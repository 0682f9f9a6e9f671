package dev.toolcall.schema.types;

import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;

import org.springframework.core.ResolvableType;
import org.springframework.util.ReflectionUtils;

/**
 * Where a class or a method inherits from, the most specific first.
 */
final class Hierarchy {

	private Hierarchy() {
	}

	static Set<Class<?>> types(Class<?> type) {
		List<Class<?>> types = new ArrayList<>();
		for (Class<?> current = type; current != null && current != Object.class; current = current.getSuperclass()) {
			types.add(current);
		}
		for (int i = 0; i < types.size(); i++) {
			Collections.addAll(types, types.get(i).getInterfaces());
		}
		return new LinkedHashSet<>(types);
	}

	/** Return a method, and then those that it overrides in the given class. */
	static List<Method> methods(Method method, Class<?> targetClass) {
		List<Method> methods = new ArrayList<>(List.of(method));
		for (Class<?> type : types(targetClass)) {
			if (type != method.getDeclaringClass()) {
				ReflectionUtils.doWithLocalMethods(type, (candidate) -> {
					if (!methods.contains(candidate) && overrides(method, candidate, targetClass)) {
						methods.add(candidate);
					}
				});
			}
		}
		return methods;
	}

	private static boolean overrides(Method method, Method candidate, Class<?> targetClass) {
		return candidate.getName().equals(method.getName()) && !candidate.isBridge()
				&& !Modifier.isPrivate(candidate.getModifiers())
				&& candidate.getParameterCount() == method.getParameterCount()
				&& IntStream.range(0, method.getParameterCount())
					.allMatch((i) -> parameter(method, i, targetClass) == parameter(candidate, i, targetClass));
	}

	private static Class<?> parameter(Method method, int index, Class<?> targetClass) {
		return ResolvableType.forMethodParameter(method, index, targetClass).toClass();
	}

}
