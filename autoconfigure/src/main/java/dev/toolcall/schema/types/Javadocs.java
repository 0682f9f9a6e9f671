package dev.toolcall.schema.types;

import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.io.UncheckedIOException;
import java.lang.reflect.AnnotatedElement;
import java.lang.reflect.Constructor;
import java.lang.reflect.Executable;
import java.lang.reflect.Field;
import java.lang.reflect.Method;
import java.lang.reflect.Parameter;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.List;
import java.util.Properties;
import java.util.stream.Collectors;

import dev.toolcall.Internal;

/**
 * Reads the Javadoc that the annotation processor recorded: one properties file for each
 * class, whose keys are {@code class}, {@code field}, {@code method(type,type)} and
 * {@code method(type,type)#index}.
 */
@Internal
public final class Javadocs {

	/** The folder of the files. */
	public static final String LOCATION = "META-INF/toolcall/javadoc/";

	/** The key of the class's own text, which no member can have as its name. */
	public static final String TYPE_KEY = "class";

	/** Stands, in a text, for the text that it inherits. */
	public static final String INHERIT = "{@inheritDoc}";

	private static final ClassValue<Properties> FILES = new ClassValue<>() {

		@Override
		protected Properties computeValue(Class<?> type) {
			return load(type);
		}

	};

	private Javadocs() {
	}

	/** Return the first text among some declarations, or an empty one. */
	static String of(List<? extends AnnotatedElement> declarations) {
		String text = INHERIT;
		for (int i = 0; i < declarations.size() && text.contains(INHERIT); i++) {
			String own = of(declarations.get(i));
			text = own.isEmpty() ? text : text.replace(INHERIT, own);
		}
		return text.replace(INHERIT, "").strip();
	}

	private static String of(AnnotatedElement element) {
		if (element instanceof Parameter parameter) {
			Executable owner = parameter.getDeclaringExecutable();
			return text(owner.getDeclaringClass(),
					key(owner) + "#" + List.of(owner.getParameters()).indexOf(parameter));
		}
		if (element instanceof Method method) {
			return text(method.getDeclaringClass(), key(method));
		}
		if (element instanceof Field field) {
			return text(field.getDeclaringClass(), field.getName());
		}
		return (element instanceof Class<?> type) ? text(type, TYPE_KEY) : "";
	}

	private static String key(Executable executable) {
		return Arrays.stream(executable.getParameterTypes())
			.map(Class::getCanonicalName)
			.collect(Collectors.joining(",", ((executable instanceof Constructor) ? "new" : executable.getName()) + "(",
					")"));
	}

	private static String text(Class<?> type, String key) {
		return FILES.get(type).getProperty(key, "");
	}

	private static Properties load(Class<?> type) {
		Properties texts = new Properties();
		ClassLoader loader = type.getClassLoader();
		String name = LOCATION + type.getName() + ".properties";
		try (InputStream file = (loader != null) ? loader.getResourceAsStream(name) : null) {
			if (file != null) {
				texts.load(new InputStreamReader(file, StandardCharsets.UTF_8));
			}
			return texts;
		}
		catch (IOException ex) {
			throw new UncheckedIOException("Could not read " + name + ". Build the application again.", ex);
		}
	}

}
