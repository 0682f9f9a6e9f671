package dev.toolcall.history;

import java.time.Duration;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.time.MonthDay;
import java.time.OffsetDateTime;
import java.time.OffsetTime;
import java.time.Period;
import java.time.Year;
import java.time.YearMonth;
import java.time.ZoneId;
import java.time.ZonedDateTime;
import java.util.List;
import java.util.UUID;
import java.util.function.Function;
import java.util.stream.Stream;

import org.jspecify.annotations.Nullable;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.JsonNodeFactory;
import tools.jackson.databind.node.ObjectNode;

import org.springframework.util.ClassUtils;

/**
 * The values that are stored as a text and the name of their type: UUIDs, enum constants
 * and {@code java.time}'s.
 */
final class TypedValues {

	private static final String ENUM = "enum";

	private static final List<Kind> KINDS = List.of(new Kind(UUID.class, UUID::fromString),
			new Kind(Instant.class, Instant::parse), new Kind(LocalDate.class, LocalDate::parse),
			new Kind(LocalTime.class, LocalTime::parse), new Kind(LocalDateTime.class, LocalDateTime::parse),
			new Kind(OffsetTime.class, OffsetTime::parse), new Kind(OffsetDateTime.class, OffsetDateTime::parse),
			new Kind(ZonedDateTime.class, ZonedDateTime::parse), new Kind(Duration.class, Duration::parse),
			new Kind(Period.class, Period::parse), new Kind(Year.class, (text) -> Year.of(Integer.parseInt(text))),
			new Kind(YearMonth.class, TypedValues::yearMonth), new Kind(MonthDay.class, MonthDay::parse),
			new Kind(ZoneId.class, ZoneId::of));

	private TypedValues() {
	}

	/** Return the JSON of a value, or null if it is of no such type. */
	static @Nullable JsonNode write(Object value) {
		ObjectNode json = JsonNodeFactory.instance.objectNode();
		if (value instanceof Enum<?> constant) {
			return json.put("type", ENUM)
				.put("class", constant.getDeclaringClass().getName())
				.put("text", constant.name());
		}
		return KINDS.stream()
			.filter((kind) -> kind.type().isInstance(value))
			.findFirst()
			.map((kind) -> json.put("type", kind.type().getSimpleName()).put("text", value.toString()))
			.orElse(null);
	}

	static Object read(JsonNode json) {
		String type = json.required("type").stringValue();
		String text = json.required("text").stringValue();
		if (type.equals(ENUM)) {
			return constant(json.required("class").stringValue(), text);
		}
		return KINDS.stream()
			.filter((kind) -> kind.type().getSimpleName().equals(type))
			.findFirst()
			.orElseThrow()
			.parser()
			.apply(text);
	}

	/**
	 * A constant that a deployment has renamed comes back as its name. A tool that asks
	 * for the enum then fails, and the conversation still opens.
	 */
	private static Object constant(String className, String name) {
		if (!ClassUtils.isPresent(className, null)) {
			return name;
		}
		Object[] constants = ClassUtils.resolveClassName(className, null).getEnumConstants();
		return Stream.of((constants != null) ? constants : new Object[0])
			.filter((constant) -> ((Enum<?>) constant).name().equals(name))
			.findFirst()
			.orElse(name);
	}

	/** Its own parser refuses what it writes for years past 9999. */
	private static YearMonth yearMonth(String text) {
		int dash = text.lastIndexOf('-');
		return YearMonth.of(Integer.parseInt(text.substring(0, dash)), Integer.parseInt(text.substring(dash + 1)));
	}

	private record Kind(Class<?> type, Function<String, Object> parser) {

	}

}
