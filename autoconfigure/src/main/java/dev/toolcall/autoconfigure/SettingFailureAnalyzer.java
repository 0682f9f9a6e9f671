package dev.toolcall.autoconfigure;

import java.util.regex.Matcher;
import java.util.regex.Pattern;

import org.jspecify.annotations.Nullable;

import org.springframework.boot.context.properties.source.ConfigurationProperty;
import org.springframework.boot.context.properties.source.ConfigurationPropertyName;
import org.springframework.boot.context.properties.source.ConfigurationPropertySource;
import org.springframework.boot.context.properties.source.ConfigurationPropertySources;
import org.springframework.boot.context.properties.source.InvalidConfigurationPropertyValueException;
import org.springframework.boot.diagnostics.FailureAnalysis;
import org.springframework.boot.diagnostics.FailureAnalyzer;
import org.springframework.core.annotation.Order;
import org.springframework.core.env.Environment;

/**
 * Reports a {@code toolcall} property that cannot work, and where it was set. It goes
 * before Spring Boot's analyzers, which would print the value from the environment, and a
 * URL or a header may hold a key.
 */
@Order(0)
class SettingFailureAnalyzer implements FailureAnalyzer {

	/** Code that cannot use Spring Boot's exception names the property in its text. */
	private static final Pattern NAMES_PROPERTY = Pattern.compile("(?<!\\S)toolcall(?:\\.[\\w-]+)+");

	private final @Nullable Environment environment;

	SettingFailureAnalyzer(@Nullable Environment environment) {
		this.environment = environment;
	}

	@Override
	public @Nullable FailureAnalysis analyze(Throwable failure) {
		for (Throwable cause = failure; cause != null; cause = cause.getCause()) {
			if (cause instanceof InvalidConfigurationPropertyValueException invalid
					&& invalid.getName().startsWith("toolcall.")) {
				String state = (invalid.getValue() != null) ? " cannot be '" + invalid.getValue() + "'. "
						: " is not set. ";
				return analysis(invalid.getName(), invalid.getName() + state + invalid.getReason(), cause);
			}
			if (cause.getCause() == null
					&& (cause instanceof IllegalArgumentException || cause instanceof IllegalStateException)) {
				String message = String.valueOf(cause.getMessage());
				Matcher named = NAMES_PROPERTY.matcher(message);
				if (named.find()) {
					return analysis(named.group(), message, cause);
				}
			}
		}
		return null;
	}

	private FailureAnalysis analysis(String property, String problem, Throwable cause) {
		return new FailureAnalysis(problem + origin(property),
				"Update your application's configuration of " + property + " as described above.", cause);
	}

	private String origin(String property) {
		if (this.environment != null) {
			ConfigurationPropertyName name = ConfigurationPropertyName.adapt(property, '.');
			for (ConfigurationPropertySource source : ConfigurationPropertySources.get(this.environment)) {
				ConfigurationProperty found = source.getConfigurationProperty(name);
				if (found != null && found.getOrigin() != null) {
					return "%n%n    Origin: %s".formatted(found.getOrigin());
				}
			}
		}
		return "";
	}

}
