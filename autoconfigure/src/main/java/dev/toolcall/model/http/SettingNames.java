package dev.toolcall.model.http;

import java.util.Locale;
import java.util.regex.Pattern;

import org.jspecify.annotations.Nullable;

/**
 * Names a setting in the way that its user wrote it: as a property, or as a method of the
 * builder.
 *
 * @param prefix the prefix of the properties, or null for the builder
 */
record SettingNames(@Nullable String prefix) {

	private static final Pattern HYPHEN = Pattern.compile("-(.)");

	String of(String property) {
		if (this.prefix != null) {
			return this.prefix + "." + property;
		}
		return "the builder's " + HYPHEN.matcher(property.replace("http.", ""))
			.replaceAll((match) -> match.group(1).toUpperCase(Locale.ROOT));
	}

	IllegalArgumentException invalid(String property, String problem) {
		return new IllegalArgumentException("Invalid setting: " + of(property) + " " + problem);
	}

}
