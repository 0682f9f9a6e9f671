package dev.toolcall.result;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;

import org.jspecify.annotations.Nullable;
import tools.jackson.databind.JacksonModule;
import tools.jackson.databind.module.SimpleModule;

import org.springframework.util.ClassUtils;
import org.springframework.util.ReflectionUtils;

/**
 * Writes a row of a JPA query as its values by their aliases. Its only getter has the
 * columns' types, and none of the values.
 */
final class JpaTuples {

	static final String TYPE = "jakarta.persistence.Tuple";

	private JpaTuples() {
	}

	static JacksonModule module() {
		return new SimpleModule(JpaTuples.class.getName()).addSerializer(type(TYPE),
				new SubstituteSerializer(JpaTuples::byAlias));
	}

	private static Object byAlias(Object tuple) {
		List<?> columns = (List<?>) Objects.requireNonNull(ask(tuple, TYPE, "getElements"));
		Object[] values = (Object[]) Objects.requireNonNull(ask(tuple, TYPE, "toArray"));
		Map<Object, @Nullable Object> row = new LinkedHashMap<>();
		for (int i = 0; i < values.length; i++) {
			Object alias = ask(columns.get(i), TYPE + "Element", "getAlias");
			row.put((alias != null && !row.containsKey(alias)) ? alias : i, values[i]);
		}
		return row;
	}

	private static @Nullable Object ask(Object target, String type, String method) {
		return ReflectionUtils.invokeMethod(ClassUtils.getMethod(type(type), method), target);
	}

	private static Class<?> type(String name) {
		return ClassUtils.resolveClassName(name, JpaTuples.class.getClassLoader());
	}

}
