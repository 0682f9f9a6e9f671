package dev.toolcall.autoconfigure;

import java.time.Duration;
import java.util.List;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

import org.apache.commons.logging.Log;
import org.apache.commons.logging.LogFactory;
import org.jspecify.annotations.Nullable;

import org.springframework.boot.context.properties.bind.PropertySourcesPlaceholdersResolver;
import org.springframework.core.env.Environment;
import org.springframework.util.unit.DataSize;

/**
 * Warns of settings that Spring Boot accepts, and that cannot be what was meant.
 */
final class SettingsReport {

	private static final Log logger = LogFactory.getLog(SettingsReport.class);

	private static final Pattern UNRESOLVED = Pattern.compile("\\$\\{([\\w.-]+)}");

	private static final Pattern QUOTED = Pattern.compile("[\"'`\u2018\u201C].*[\"'`\u2019\u201D]");

	/** Whole thousands, and large numbers, show that the small unit was known. */
	private static final Pattern SMALL_NUMBER = Pattern.compile("(?!\\d000$)[1-9]\\d{0,3}");

	private final Environment environment;

	private final SettingFinder names = new SettingFinder(KnownSetting.load());

	private SettingsReport(Environment environment) {
		this.environment = environment;
	}

	static void log(Environment environment) {
		List<GivenSetting> given = GivenSetting.under("toolcall", environment);
		if (!given.isEmpty()) {
			given.forEach(new SettingsReport(environment)::check);
		}
		if (!environment.containsProperty("toolcall.api-key")) {
			for (String variable : List.of("OPENAI_API_KEY", "ANTHROPIC_API_KEY")) {
				warn(variable, quotes(resolve("${" + variable + ":}", environment)));
			}
		}
	}

	private void check(GivenSetting given) {
		List<String> key = given.path();
		KnownSetting setting = given.variable() ? this.names.findVariable(key) : this.names.find(key);
		if (setting != null) {
			// An escaped placeholder, once resolved, would look like one that is not set.
			String value = resolve(given.text().replace("\\${", "{"), this.environment);
			String problem = problem(setting, value);
			warn(given, (problem != null && !isSwitchedOff(key)) ? problem : null);
		}
		else if (!this.names.isEmpty() && !given.isReadByPlaceholder(this.environment)) {
			warn(given, unknown(given, key));
		}
	}

	/** A server is often switched off because its token is not at hand. */
	private boolean isSwitchedOff(List<String> key) {
		return IntStream.range(2, key.size())
			.mapToObj((parts) -> GivenSetting.spell(key.subList(0, parts)).toLowerCase(Locale.ROOT).replace("_", ""))
			.anyMatch((owner) -> resolve("${" + owner + ".enabled:}", this.environment).equalsIgnoreCase("false"));
	}

	private @Nullable String unknown(GivenSetting given, List<String> key) {
		int right = this.names.rightParts(key);
		if (right == key.size() && given.text().isEmpty()) {
			// A heading in YAML with nothing under it.
			return null;
		}
		List<String> meant = this.names.meant(key);
		if (!meant.isEmpty()) {
			return "is not a setting, and has no effect. Did you mean " + String.join(" or ", meant) + "?";
		}
		// A variable may be there for the application's code, or from a service of the
		// same name.
		if (given.variable()) {
			return null;
		}
		List<String> next = this.names.next(key);
		return "is not a setting, and has no effect. " + GivenSetting.spell(key.subList(0, right))
				+ (next.isEmpty() ? " takes a value, and no keys." : " takes " + next + ".");
	}

	private static @Nullable String problem(KnownSetting setting, String value) {
		Matcher unresolved = UNRESOLVED.matcher(value);
		if (unresolved.find()) {
			return "needs the variable " + unresolved.group(1)
					+ ", which is not set. Set it where the application runs.";
		}
		if (SMALL_NUMBER.matcher(value).matches()) {
			return unit(setting, value);
		}
		String name = setting.path().get(setting.path().size() - 1);
		if (name.equals("api-key") && value.matches("\\$[A-Z_]+")) {
			return "is sent as it is written. Write ${" + value.substring(1) + "} to read that variable.";
		}
		return List.of("api-key", "base-url", "model", "url", "headers").contains(name) ? quotes(value) : null;
	}

	private static @Nullable String unit(KnownSetting setting, String number) {
		if (setting.type().equals(Duration.class.getName()) && !setting.hasOwnUnit()) {
			return "is %1$s, which means %1$s ms. Did you mean %1$ss? If not, write %1$sms.".formatted(number);
		}
		if (setting.type().equals(DataSize.class.getName()) && !setting.hasOwnUnit()) {
			return "is %1$s, which means %1$s bytes. Did you mean %1$sKB or %1$sMB? If not, write %1$sB."
				.formatted(number);
		}
		return null;
	}

	private static @Nullable String quotes(String value) {
		return QUOTED.matcher(value).matches() ? "is in quotes, which are sent as part of it. Remove them." : null;
	}

	private static String resolve(String text, Environment environment) {
		try {
			return String.valueOf(new PropertySourcesPlaceholdersResolver(environment).resolvePlaceholders(text))
				.strip();
		}
		catch (IllegalArgumentException ex) {
			// A circular placeholder, which the binder reports if the setting is used.
			return "";
		}
	}

	private static void warn(Object setting, @Nullable String problem) {
		if (problem != null) {
			logger.warn(setting + " " + problem);
		}
	}

}
