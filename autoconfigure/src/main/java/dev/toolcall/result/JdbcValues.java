package dev.toolcall.result;

import java.sql.Array;
import java.sql.Date;
import java.sql.SQLException;
import java.sql.Timestamp;
import java.text.SimpleDateFormat;
import java.time.ZoneId;
import java.time.format.DateTimeFormatter;

import com.fasterxml.jackson.annotation.JsonFormat;
import org.jspecify.annotations.Nullable;
import tools.jackson.core.JsonGenerator;
import tools.jackson.databind.BeanProperty;
import tools.jackson.databind.JacksonModule;
import tools.jackson.databind.SerializationConfig;
import tools.jackson.databind.SerializationContext;
import tools.jackson.databind.ValueSerializer;
import tools.jackson.databind.cfg.DateTimeFeature;
import tools.jackson.databind.module.SimpleModule;
import tools.jackson.databind.ser.std.StdScalarSerializer;
import tools.jackson.databind.util.StdDateFormat;

/**
 * Writes JDBC's values as the database has them. A driver gives a day as its midnight in
 * the JVM's time zone, which in UTC may be the day before.
 */
final class JdbcValues {

	private JdbcValues() {
	}

	static JacksonModule module() {
		return new SimpleModule(JdbcValues.class.getName()).addSerializer(Date.class, new Day(JsonFormat.Value.empty()))
			.addKeySerializer(Date.class, new DayAsKey())
			.addSerializer(Timestamp.class, new Moment())
			.addSerializer(Array.class, new SubstituteSerializer(JdbcValues::elements));
	}

	private static Object elements(Object array) {
		try {
			return ((Array) array).getArray();
		}
		catch (SQLException ex) {
			throw new IllegalStateException("Read an SQL array while its connection is open", ex);
		}
	}

	private static JsonFormat.Value format(SerializationContext context, @Nullable BeanProperty property,
			Class<?> type) {
		return (property != null) ? property.findPropertyFormat(context.getConfig(), type)
				: context.getDefaultPropertyFormat(type);
	}

	private static final class Day extends StdScalarSerializer<Date> {

		private final JsonFormat.Value format;

		Day(JsonFormat.Value format) {
			super(Date.class);
			this.format = format;
		}

		@Override
		public ValueSerializer<?> createContextual(SerializationContext context, @Nullable BeanProperty property) {
			return new Day(format(context, property, Date.class));
		}

		@Override
		public void serialize(Date day, JsonGenerator json, SerializationContext context) {
			json.writeString(this.format.hasPattern()
					? new SimpleDateFormat(this.format.getPattern(),
							this.format.hasLocale() ? this.format.getLocale() : context.getLocale())
						.format(day)
					: day.toString());
		}

	}

	private static final class DayAsKey extends ValueSerializer<Date> {

		@Override
		public void serialize(Date day, JsonGenerator json, SerializationContext context) {
			json.writeName(day.toString());
		}

	}

	/** The column may or may not have a zone, and an offset is right for both. */
	private static final class Moment extends StdScalarSerializer<Timestamp> {

		Moment() {
			super(Timestamp.class);
		}

		@Override
		public ValueSerializer<?> createContextual(SerializationContext context, @Nullable BeanProperty property) {
			JsonFormat.Value format = format(context, property, Timestamp.class);
			SerializationConfig config = context.getConfig();
			boolean chosen = format.hasPattern() || format.hasTimeZone() || format.getShape().isNumeric()
					|| config.hasExplicitTimeZone() || !(config.getDateFormat() instanceof StdDateFormat)
					|| config.isEnabled(DateTimeFeature.WRITE_DATES_AS_TIMESTAMPS);
			return chosen ? context.findPrimaryPropertySerializer(java.util.Date.class, property) : this;
		}

		@Override
		public void serialize(Timestamp moment, JsonGenerator json, SerializationContext context) {
			json.writeString(
					DateTimeFormatter.ISO_OFFSET_DATE_TIME.format(moment.toInstant().atZone(ZoneId.systemDefault())));
		}

	}

}
