package dev.toolcall.model.dialect;

import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;
import java.util.regex.Pattern;

import dev.toolcall.Internal;
import tools.jackson.databind.JsonNode;

/**
 * What one provider's strict mode takes, beyond types, properties, enums and unions.
 *
 * @param constraints whether a constraint may stay in the schema
 * @param allRequired whether an optional property must be written as a nullable one
 * @param recursion whether a schema may refer to itself
 * @param literals whether a value may be listed in an enum
 * @param mixedEnums whether an enum may stand beside a list of types
 */
@Internal
public record StrictRules(Predicate<Map.Entry<String, JsonNode>> constraints, boolean allRequired, boolean recursion,
		Predicate<String> literals, boolean mixedEnums) {

	// Look-around, back-references and Java's own syntax, which grammar engines lack.
	private static final Pattern UNPORTABLE = Pattern.compile("\\(\\?[^:]|\\\\[1-9bBpPkAZzQEhRG]|[*+?}]\\+|&&");

	private static final Set<String> FORMATS = Set.of("date-time", "time", "date", "duration", "email", "hostname",
			"ipv4", "ipv6", "uuid");

	/**
	 * Tell whether every strict mode takes a constraint.
	 * @param constraint a keyword and its value
	 * @return whether it is a well-known format or a plain pattern
	 */
	public static boolean isPortable(Map.Entry<String, JsonNode> constraint) {
		String value = constraint.getValue().asString("");
		return switch (constraint.getKey()) {
			case "format" -> FORMATS.contains(value);
			case "pattern" -> !UNPORTABLE.matcher(value).find();
			default -> false;
		};
	}

}
