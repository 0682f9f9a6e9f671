package dev.toolcall.autoconfigure;

import java.time.Duration;

import org.jspecify.annotations.Nullable;

import org.springframework.boot.context.properties.source.InvalidConfigurationPropertyValueException;

/**
 * Stops start-up at a value that cannot work, and names its property.
 */
final class PropertyChecks {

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

}
