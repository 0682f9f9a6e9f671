package dev.toolcall.schema;

import java.sql.Date;
import java.sql.Time;
import java.sql.Timestamp;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalTime;
import java.util.List;
import java.util.TimeZone;

import com.fasterxml.jackson.annotation.JsonFormat;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

import static org.assertj.core.api.Assertions.assertThat;

class SqlTimeTests {

	private final Fixture tools = Fixture.of(new Tools());

	@ParameterizedTest
	@ValueSource(strings = { "America/Los_Angeles", "Europe/Berlin", "Pacific/Kiritimati" })
	void aDayATimeAndAMomentStayWhatTheyAreInAnyZone(String zone) {
		TimeZone before = TimeZone.getDefault();
		TimeZone.setDefault(TimeZone.getTimeZone(zone));
		try {
			assertThat(this.tools.call("all",
					"{'day':'2026-03-01','time':'00:30','moment':'2026-03-01T00:30:00.123456789+01:00'}"))
				.isEqualTo("2026-03-01 00:30:00 2026-02-28T23:30:00.123456789Z");
		}
		finally {
			TimeZone.setDefault(before);
		}
	}

	@Test
	void theyAreDescribedAsTheirModernKinAre() {
		assertThat(this.tools.schema("all")).isEqualTo(this.tools.schema("modern"));
	}

	@Test
	void whatTheyCannotHoldIsRefused() {
		this.tools.refusal("all", "{'day':'2026-03-01T10:00:00Z','time':'10:00:00.5','moment':'2026-03-01T10:00:00'}")
			.contains("day: must be a date", "time: must be a valid Time",
					"moment: must be a date and time with an offset");
		this.tools.refusal("all", "{'day':'1582-10-10'}").contains("day: must be a valid Date");
	}

	@Test
	void inARecordTheyFollowAFormatAndMayBeLeftOut() {
		assertThat(this.tools.call("stay",
				"{'stay':{'from':'01.03.2026','booked':'2026-02-01 10:00','to':'','free':['2026-03-02']}}"))
			.isEqualTo("2026-03-01 2026-02-01T10:00:00Z null [2026-03-02]");
		this.tools.refusal("stay", "{'stay':{'from':'31.02.2026'}}")
			.contains("from: must be text in the format dd.MM.yyyy");
	}

	record Stay(@JsonFormat(pattern = "dd.MM.yyyy") Date from,
			@JsonFormat(pattern = "yyyy-MM-dd HH:mm", timezone = "UTC") Timestamp booked, @Nullable Date to,
			List<Date> free) {
	}

	static class Tools {

		public String all(Date day, Time time, Timestamp moment) {
			return day + " " + time + " " + moment.toInstant();
		}

		public void modern(LocalDate day, LocalTime time, Instant moment) {
		}

		public String stay(Stay stay) {
			return stay.from() + " " + stay.booked().toInstant() + " " + stay.to() + " " + stay.free();
		}

	}

}
