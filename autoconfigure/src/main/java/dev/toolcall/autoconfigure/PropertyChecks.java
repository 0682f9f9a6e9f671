package dev.toolcall.autoconfigure;

import java.time.Duration;
import java.util.List;
import java.util.stream.Stream;

import org.apache.commons.logging.Log;
import org.apache.commons.logging.LogFactory;
import org.jspecify.annotations.Nullable;

import org.springframework.boot.context.properties.bind.DataObjectPropertyName;
import org.springframework.boot.context.properties.source.ConfigurationPropertyName;
import org.springframework.boot.context.properties.source.ConfigurationPropertySource;
import org.springframework.boot.context.properties.source.ConfigurationPropertySources;
import org.springframework.boot.context.properties.source.InvalidConfigurationPropertyValueException;
import org.springframework.boot.context.properties.source.IterableConfigurationPropertySource;
import org.springframework.boot.context.properties.source.UnboundElementsSourceFilter;
import org.springframework.core.env.Environment;

/**
 * Names a property that is wrong, and stops start-up if its value cannot work.
 */
final class PropertyChecks {

	private static final Log logger = LogFactory.getLog(PropertyChecks.class);

	private PropertyChecks() {
	}

	static void atLeast(String property, @Nullable Number value, long least) {
		if (value != null && value.longValue() < least) {
			throw new InvalidConfigurationPropertyValueException(property, value, "It must be at least " + least + ".");
		}
	}

	static void positive(String property, @Nullable Duration value) {
		if (value != null && value.compareTo(Duration.ofMillis(1)) < 0) {
			throw new InvalidConfigurationPropertyValueException(property, value,
					"It must be a positive time, such as 30s.");
		}
	}

	/**
	 * Warn of what the entries of a map are given and do not have. A misspelled
	 * "approval" or "allowed-tools" would otherwise leave a safeguard off in silence.
	 */
	static void knownSettings(Environment environment, String map, Class<? extends Record> entry) {
		ConfigurationPropertyName parent = ConfigurationPropertyName.of(map);
		int depth = parent.getNumberOfElements() + 1;
		List<String> known = Stream.of(entry.getRecordComponents())
			.map((component) -> DataObjectPropertyName.toDashedForm(component.getName()))
			.toList();
		// An environment variable's name does not show where its parts end.
		UnboundElementsSourceFilter checkable = new UnboundElementsSourceFilter();
		for (ConfigurationPropertySource source : ConfigurationPropertySources.get(environment)) {
			if (source instanceof IterableConfigurationPropertySource names && checkable.apply(source)) {
				names.stream()
					.filter((name) -> parent.isAncestorOf(name) && name.getNumberOfElements() >= depth)
					.filter((name) -> known.stream()
						.map(name.chop(depth)::append)
						.noneMatch(name.chop(depth + 1)::equals))
					.forEach((name) -> logger.warn(name + " is not a setting, and has no effect. Each entry of " + map
							+ " takes " + known + "."));
			}
		}
	}

}
