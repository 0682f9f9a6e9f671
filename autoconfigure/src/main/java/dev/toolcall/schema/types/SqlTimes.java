package dev.toolcall.schema.types;

import java.lang.reflect.Type;
import java.sql.Date;
import java.sql.Time;
import java.sql.Timestamp;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalTime;
import java.util.function.Function;

import com.fasterxml.jackson.annotation.JsonFormat;
import org.jspecify.annotations.Nullable;

import org.springframework.util.Assert;

/**
 * The readers of JDBC's dates and times. Jackson's would put a day at midnight in the
 * mapper's zone, which is another day to a driver in the JVM's.
 */
final class SqlTimes {

	private SqlTimes() {
	}

	static @Nullable OwnReader find(Class<?> type) {
		if (type == Date.class) {
			return new ConvertingReader((format) -> LocalDate.class,
					(day) -> exact(Date.valueOf((LocalDate) day), Date::toLocalDate, day));
		}
		if (type == Time.class) {
			return new ConvertingReader((format) -> LocalTime.class,
					(time) -> exact(Time.valueOf((LocalTime) time), Time::toLocalTime, time));
		}
		return (type == Timestamp.class) ? new ConvertingReader(SqlTimes::moment, SqlTimes::timestamp) : null;
	}

	/**
	 * A pattern that was written for a timestamp is one for the class that it extends.
	 */
	private static Type moment(JsonFormat.Value format) {
		return format.hasPattern() ? java.util.Date.class : Instant.class;
	}

	@SuppressWarnings("JavaUtilDate")
	private static Object timestamp(Object moment) {
		Instant instant = (moment instanceof java.util.Date date) ? date.toInstant() : (Instant) moment;
		return exact(Timestamp.from(instant), Timestamp::toInstant, instant);
	}

	private static <T> T exact(T converted, Function<T, Object> back, Object given) {
		Assert.isTrue(back.apply(converted).equals(given), "JDBC's type cannot hold the value");
		return converted;
	}

}
