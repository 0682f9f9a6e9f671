package dev.toolcall.schema.types;

import java.text.ParsePosition;
import java.text.SimpleDateFormat;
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
import java.time.ZoneOffset;
import java.time.ZonedDateTime;
import java.time.format.DateTimeFormatter;
import java.time.format.DateTimeFormatterBuilder;
import java.time.format.ResolverStyle;
import java.time.temporal.ChronoField;
import java.util.Calendar;
import java.util.Date;
import java.util.Locale;
import java.util.Map;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.regex.Pattern;

import com.fasterxml.jackson.annotation.JsonFormat;
import dev.toolcall.schema.json.Coercions;
import dev.toolcall.schema.json.JsonText;
import dev.toolcall.schema.shape.Shape;
import dev.toolcall.schema.shape.SimpleShape;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.JsonNode;

import org.springframework.util.Assert;

/**
 * The shapes of dates and times. The JDK's strict parsers judge them, because Jackson's
 * would cut a time from a date, or read a number as one.
 */
final class Times {

	private static final String MOMENT = "2026-01-31T14:30:00+01:00";

	private static final String WITH_OFFSET = "a date and time with an offset";

	private static final Pattern NO_SECONDS = Pattern.compile("[Tt]\\d\\d:\\d\\d(?=[Zz+-])");

	private static final Pattern PADDING = Pattern.compile("(?<!\\d)0+");

	private static final Kind MILLISECONDS = new Kind(WITH_OFFSET, MOMENT, "date-time", Times::toDate);

	// JSON Schema's time and date-time both need an offset, which a local one must lack
	private static final Map<Class<?>, Kind> KINDS = Map.ofEntries(
			Map.entry(LocalDate.class, new Kind("a date", "2026-01-31", "date", LocalDate::parse)),
			Map.entry(LocalTime.class, new Kind("a time with no offset", "14:30:00", "", LocalTime::parse)),
			Map.entry(LocalDateTime.class,
					new Kind("a date and time with no offset", "2026-01-31T14:30:00", "", LocalDateTime::parse)),
			Map.entry(OffsetTime.class, new Kind("a time with an offset", "14:30:00+01:00", "time", OffsetTime::parse)),
			Map.entry(OffsetDateTime.class, new Kind(WITH_OFFSET, MOMENT, "date-time", OffsetDateTime::parse)),
			Map.entry(ZonedDateTime.class, new Kind(WITH_OFFSET, MOMENT, "date-time", ZonedDateTime::parse)),
			Map.entry(Instant.class,
					new Kind(WITH_OFFSET, MOMENT, "date-time", (text) -> OffsetDateTime.parse(text).toInstant())),
			Map.entry(Date.class, MILLISECONDS), Map.entry(Calendar.class, MILLISECONDS),
			Map.entry(Duration.class, new Kind("an ISO 8601 duration", "PT1H30M", "duration", Duration::parse)),
			Map.entry(Period.class, new Kind("an ISO 8601 period", "P1Y2M3D", "duration", Period::parse)),
			Map.entry(YearMonth.class, new Kind("a year and month", "2026-01", "", YearMonth::parse)),
			Map.entry(MonthDay.class, new Kind("a month and day", "--01-31", "", MonthDay::parse)),
			Map.entry(ZoneId.class, new Kind("a time zone", "Europe/Oslo", "", ZoneId::of)),
			Map.entry(ZoneOffset.class, new Kind("an offset", "+01:00", "", ZoneOffset::of)));

	private Times() {
	}

	static boolean covers(Class<?> type) {
		return KINDS.containsKey(type);
	}

	static @Nullable Shape find(Decoder decoder, JsonFormat.Value format) {
		Class<?> type = decoder.type().getRawClass();
		Kind kind = KINDS.get(type);
		if (kind == null) {
			return (type == Year.class) ? year(decoder) : null;
		}
		if (format.hasPattern()) {
			return new DecodedShape(patterned(type, format), decoder);
		}
		Object read = decoder.probe(JsonText.NODES.stringNode(kind.example()));
		if (!kind.parser().apply(kind.example()).equals((read instanceof Calendar time) ? time.getTime() : read)) {
			return new DecodedShape(applicationsOwn(kind, decoder), decoder);
		}
		String expected = kind.noun() + " such as " + kind.example();
		SimpleShape shape = kind.format().isEmpty() ? Scalars.explained(expected, kind::parses)
				: Scalars.text(expected, kind::parses).with("format", kind.format());
		return new DecodedShape(kind.format().equals("date-time") ? withSeconds(shape) : shape, decoder);
	}

	/** ISO 8601 lets the seconds be left out, but Jackson does not for every type. */
	private static Shape withSeconds(SimpleShape shape) {
		return new SimpleShape(shape.type(), shape.keywords(), shape.expected(), (value, check) -> {
			JsonNode accepted = shape.spelling().apply(value, check);
			return (accepted != null)
					? JsonText.NODES.stringNode(NO_SECONDS.matcher(accepted.stringValue()).replaceFirst("$0:00"))
					: null;
		});
	}

	private static Shape year(Decoder decoder) {
		return new DecodedShape(SimpleShape.of("integer", "a year such as 2026", Coercions::integer), decoder);
	}

	private static Shape patterned(Class<?> type, JsonFormat.Value format) {
		String expected = "text in the format " + format.getPattern();
		Locale locale = format.hasLocale() ? format.getLocale() : Locale.getDefault();
		if (type == Duration.class) {
			return SimpleShape.of("integer", "an integer", Coercions::integer)
				.with("description", "In " + format.getPattern().toLowerCase(Locale.ROOT) + ".");
		}
		if (type == Date.class || type == Calendar.class) {
			return Scalars.explained(expected, strictly(new SimpleDateFormat(format.getPattern(), locale)));
		}
		// Left to itself, Jackson would read 31 February as the month's last day
		DateTimeFormatter strict = new DateTimeFormatterBuilder().parseCaseInsensitive()
			.appendPattern(format.getPattern())
			.parseDefaulting(ChronoField.ERA, 1)
			.toFormatter(locale)
			.withResolverStyle(ResolverStyle.STRICT);
		return Scalars.explained(expected, (text) -> strict.parse(text) != null);
	}

	/**
	 * The application's deserializer takes no ISO text, so show what its mapper writes.
	 */
	private static Shape applicationsOwn(Kind kind, Decoder decoder) {
		JsonNode example = decoder.model().write(kind.parser().apply(kind.example()));
		if (decoder.probe(example) == null) {
			return SimpleShape.ANY;
		}
		return example.isString()
				? Scalars.explained(kind.noun() + " such as " + example.stringValue(), exactly(decoder))
				: SimpleShape.ANY.with("description", "Such as " + example + ".");
	}

	/**
	 * An application's format is lenient as a rule, and makes up a day for 31 February.
	 */
	private static Predicate<String> exactly(Decoder decoder) {
		Class<?> type = decoder.type().getRawClass();
		if ((type == Date.class || type == Calendar.class)
				&& decoder.model().context().getConfig().getDateFormat() instanceof SimpleDateFormat format) {
			return strictly(format);
		}
		if (type != LocalDate.class && type != LocalDateTime.class) {
			// One with a zone may be written back in another, and a time has no such day
			return (text) -> true;
		}
		return (text) -> {
			Object read = decoder.probe(JsonText.NODES.stringNode(text));
			return read != null && unpadded(decoder.model().write(read).asString()).equalsIgnoreCase(unpadded(text));
		};
	}

	private static Predicate<String> strictly(SimpleDateFormat format) {
		return (text) -> {
			SimpleDateFormat strict = (SimpleDateFormat) format.clone();
			strict.setLenient(false);
			ParsePosition position = new ParsePosition(0);
			return strict.parse(text, position) != null && position.getIndex() == text.length();
		};
	}

	private static String unpadded(String text) {
		return PADDING.matcher(text).replaceAll("");
	}

	private static Date toDate(String text) {
		OffsetDateTime time = OffsetDateTime.parse(text);
		Assert.isTrue(time.getNano() % 1_000_000 == 0, "A Date holds only milliseconds");
		Assert.isTrue(time.getYear() > 1582, "Jackson would read it by the Julian calendar");
		return Date.from(time.toInstant());
	}

	private record Kind(String noun, String example, String format, Function<String, Object> parser) {

		boolean parses(String text) {
			return this.parser.apply(text) != null;
		}

	}

}
