package dev.toolcall.autoconfigure;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

import org.springframework.boot.context.properties.source.ConfigurationProperty;
import org.springframework.boot.context.properties.source.ConfigurationPropertyName;
import org.springframework.boot.context.properties.source.ConfigurationPropertyName.Form;
import org.springframework.boot.context.properties.source.ConfigurationPropertySource;
import org.springframework.boot.context.properties.source.ConfigurationPropertySources;
import org.springframework.boot.context.properties.source.IterableConfigurationPropertySource;
import org.springframework.core.env.ConfigurableEnvironment;
import org.springframework.core.env.Environment;
import org.springframework.core.env.MapPropertySource;
import org.springframework.core.env.SystemEnvironmentPropertySource;

/**
 * A key that the application has set. Its value may be a secret, and is in no message.
 *
 * @param property the key, its value and where it was set
 * @param variable whether it is an environment variable
 */
record GivenSetting(ConfigurationProperty property, boolean variable) {

	private static final Pattern PLACEHOLDER = Pattern.compile("\\$\\{([\\w.-]+)[:}]");

	/** Return the keys below a prefix, each from the source that wins. */
	static List<GivenSetting> under(String prefix, Environment environment) {
		ConfigurationPropertyName parent = ConfigurationPropertyName.of(prefix);
		Map<ConfigurationPropertyName, GivenSetting> given = new LinkedHashMap<>();
		for (ConfigurationPropertySource source : ConfigurationPropertySources.get(environment)) {
			if (source instanceof IterableConfigurationPropertySource names) {
				boolean variables = source.getUnderlyingSource() instanceof SystemEnvironmentPropertySource;
				for (ConfigurationPropertyName name : names.filter(parent::isAncestorOf)) {
					ConfigurationProperty property = source.getConfigurationProperty(name);
					if (property != null) {
						given.putIfAbsent(name, new GivenSetting(property, variables));
					}
				}
			}
		}
		return List.copyOf(given.values());
	}

	/** Return a key as it is written in a file. */
	static String spell(List<String> path) {
		return path.stream()
			.map((part) -> part.matches("\\d+|.*\\..*") ? "[" + part + "]" : "." + part)
			.collect(Collectors.joining())
			.substring(1);
	}

	/** Return whether a placeholder in some setting reads this one. */
	boolean isReadByPlaceholder(Environment environment) {
		String own = letters(this.property.getName().toString());
		return ((ConfigurableEnvironment) environment).getPropertySources()
			.stream()
			.flatMap((source) -> (source instanceof MapPropertySource map) ? map.getSource().values().stream()
					: Stream.empty())
			.flatMap((value) -> PLACEHOLDER.matcher(String.valueOf(value)).results())
			.anyMatch((placeholder) -> letters(placeholder.group(1)).equals(own));
	}

	private static String letters(String key) {
		return key.replaceAll("[\\W_]", "").toLowerCase(Locale.ROOT);
	}

	List<String> path() {
		ConfigurationPropertyName name = this.property.getName();
		return IntStream.range(0, name.getNumberOfElements())
			.mapToObj((i) -> name.getElement(i, Form.ORIGINAL))
			.toList();
	}

	String text() {
		return this.property.getValue().toString();
	}

	@Override
	public String toString() {
		return spell(path()) + " (" + this.property.getOrigin() + ")";
	}

}
