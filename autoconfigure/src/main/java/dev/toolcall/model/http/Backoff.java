package dev.toolcall.model.http;

import java.time.Duration;
import java.time.Instant;
import java.time.format.DateTimeFormatter;
import java.time.format.DateTimeParseException;
import java.util.concurrent.ThreadLocalRandom;
import java.util.regex.Pattern;

import org.jspecify.annotations.Nullable;

import org.springframework.http.HttpHeaders;

/**
 * How long to wait before another attempt.
 */
final class Backoff {

	private static final long FIRST_MILLIS = 500;

	private static final long LONGEST_MILLIS = 8_000;

	private static final long LONGEST_ASKED_MILLIS = 120_000;

	private static final Pattern NUMBER = Pattern.compile("\\d+(\\.\\d+)?");

	private Backoff() {
	}

	/**
	 * The wait that the server asked for, and otherwise one that doubles, with jitter.
	 * @return the wait, or null if the server asks for too long a one
	 */
	static @Nullable Duration after(int retries, HttpHeaders headers) {
		double asked = number(headers.getFirst("retry-after-ms"));
		if (asked <= 0) {
			asked = retryAfterMillis(headers.getFirst(HttpHeaders.RETRY_AFTER));
		}
		if (asked > 0) {
			return (asked > LONGEST_ASKED_MILLIS) ? null : Duration.ofMillis((long) Math.ceil(asked));
		}
		long full = Math.min(FIRST_MILLIS << Math.min(retries, 10), LONGEST_MILLIS);
		return Duration.ofMillis(full - ThreadLocalRandom.current().nextLong(full / 4));
	}

	private static double retryAfterMillis(@Nullable String value) {
		if (value == null || NUMBER.matcher(value.strip()).matches()) {
			return 1000 * number(value);
		}
		try {
			Instant then = DateTimeFormatter.RFC_1123_DATE_TIME.parse(value.strip(), Instant::from);
			return (double) Duration.between(Instant.now(), then).toMillis();
		}
		catch (DateTimeParseException | ArithmeticException ex) {
			return 0;
		}
	}

	private static double number(@Nullable String value) {
		return (value != null && NUMBER.matcher(value.strip()).matches()) ? Double.parseDouble(value) : 0;
	}

}
