package dev.toolcall.schema;

import java.math.BigDecimal;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.OffsetDateTime;
import java.time.ZonedDateTime;
import java.util.Arrays;
import java.util.Date;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.Set;
import java.util.UUID;

import com.fasterxml.jackson.annotation.JsonFormat;
import dev.toolcall.tool.ToolContext;
import dev.toolcall.tool.ToolError;
import dev.toolcall.tool.ToolException;
import dev.toolcall.tool.ToolParam;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

import static org.assertj.core.api.Assertions.assertThat;

class BindingTests {

	private final Fixture tools = Fixture.of(new Tools());

	@ParameterizedTest
	@CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
			integer  | '3'                          | 3
			integer  | 3.0                          | 3
			integer  | 3e2                          | 300
			flag     | 'true'                       | true
			unit     | 'celsius'                    | CELSIUS
			cased    | 'mb'                         | mb
			list     | '[1, 2.0]'                   | [1, 2]
			item     | '{\\'sku\\': \\'a\\', \\'count\\': \\'2\\'}' | Item[sku=a, count=2]
			big      | 9007199254740993             | 9007199254740993
			big      | '9007199254740993'           | 9007199254740993
			big      | 9007199254740993.0           | 9007199254740993
			decimal  | 12345678901234567.890        | 12345678901234567.890
			decimal  | 10.50                        | 10.50
			decimal  | 0.1                          | 0.1
			decimal  | 1e2                          | 1E+2
			floating | 0.1                          | 0.1
			floating | -0.0                         | -0.0
			anything | {'a': 1.5, 'b': 0.12345678901234567890, 'c': null} | {a=1.5, b=0.12345678901234567890, c=null}
			moment   | '2026-03-04T10:00:00.123456789+05:30' | 2026-03-04T10:00:00.123456789+05:30
			zoned    | '2026-03-04T10:00+01:00[Europe/Oslo]' | 2026-03-04T10:00+01:00[Europe/Oslo]
			instant  | '2026-03-04T10:00+01:00'     | 2026-03-04T09:00:00Z
			legacy   | '2026-03-04T10:00:00.5+01:00' | 2026-03-04T09:00:00.500Z
			european | '28/02/2026'                 | 2026-02-28
			counts   | {'celsius': '1'}             | {CELSIUS=1}
			""")
	void plainMeaningsArriveExactly(String tool, String value, String expected) {
		assertThat(this.tools.call(tool, "{'value': " + value + "}")).hasToString(expected);
	}

	@ParameterizedTest
	@CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
			integer  | 3.7                     | value: must be an integer
			integer  | 3000000000              | to 2147483647, but was 3000000000
			integer  | ''                      | value: must be an integer
			integer  | '0x10'                  | value: must be an integer
			integer  | '010'                   | value: must be an integer
			integer  | true                    | value: must be an integer
			integer  | [3]                     | value: must be an integer
			integer  | null                    | value: is required
			flag     | 1                       | must be true or false
			flag     | 'yes'                   | must be true or false
			text     | 5.5                     | must be a string
			unit     | 0                       | must be one of "CELSIUS", "FAHRENHEIT"
			cased    | 'Mb'                    | must be one of
			floating | 1e400                   | 64-bit
			floating | 1e-400                  | 64-bit
			floating | 9007199254740993        | 64-bit
			floating | 'NaN'                   | 64-bit
			date     | '03/04/2026'            | must be a date such as
			date     | '2026-02-30'            | must be a date such as
			date     | '2026-03-04T23:00:00Z'  | must be a date such as
			date     | 20260304                | must be a date such as
			local    | '2026-03-04T23:00:00Z'  | with no offset
			moment   | '2026-03-04T23:00:00'   | with an offset
			instant  | 1700000000              | with an offset
			legacy   | '2026-03-04T10:00:00.0001Z' | with an offset
			legacy   | '1500-03-04T10:00:00Z'  | with an offset
			duration | 5                       | PT1H30M
			european | '31/02/2026'            | dd/MM/yyyy
			id       | 'AAAAAAAAAAAAAAAAAAAAAA==' | must be a UUID
			list     | 1                       | must be an array
			list     | [1, null]               | value[1]: must be an integer
			list     | '[1,'                   | must be an array
			set      | [1, '1']                | value[1]: repeats
			counts   | {'CELSIUS': 1, 'celsius': 2} | is given twice
			counts   | {'KELVIN': 1}           | value.KELVIN: must be one of
			item     | {'sku': 'a', 'count': 1, 'count': 2} | value.count: is given twice
			item     | {'sku': 'a', 'count': 1, 'size': 2}  | value.size: is unknown (allowed here: sku, count)
			""")
	void anythingElseIsRefused(String tool, String value, String message) {
		this.tools.refusal(tool, "{'value': " + value + "}").contains(message);
	}

	@Test
	void aRawNewlineStaysInItsString() {
		assertThat(this.tools.call("text", "{'value': 'a\nb'}")).isEqualTo("a\nb");
	}

	@ParameterizedTest
	@ValueSource(strings = { "", " \n", "null", "{}", "'{}'", "{'a': null, 'b': null, 'c': null, 'd': null}" })
	void whatIsLeftOutGetsItsDefault(String arguments) {
		assertThat(this.tools.call("optional", arguments))
			.hasToString("[CELSIUS, Optional.empty, null, 0, OptionalInt.empty, [1, 2]]");
	}

	@Test
	void theContextIsNoParameter() {
		assertThat(this.tools.call("context", "")).asString().startsWith("call_");
		this.tools.refusal("context", "{'context': {}}").contains("context: is unknown");
	}

	@ParameterizedTest
	@ValueSource(strings = { "{'value': 1", "{'value': 1}{'value': 2}", "{'value': 1} x", "{value: 1}",
			"{'value': NaN}", "{'value': 1,}", "{'value': [", "value=1" })
	void brokenTextIsNotJson(String arguments) {
		this.tools.failure("integer", arguments, ToolError.Type.INVALID_JSON)
			.startsWith("The arguments are not valid JSON")
			.doesNotContain("REDACTED");
	}

	@Test
	void oneRefusalListsEveryProblemWithItsPath() {
		this.tools.refusal("order", "{'items': [{'sku': 'a', 'count': 1.5}, {'count': 1}], 'unit': 'K', 'x': 1}")
			.contains("items[0].count: must be an integer", "items[1].sku: is required and must be a string",
					"unit: must be one of \"CELSIUS\", \"FAHRENHEIT\"", "day: is required and must be a date",
					"x: is unknown (allowed here: items, unit, day)");
	}

	@Test
	void aRefusalStaysShortWhateverWasSent() {
		String wrong = "'" + "x".repeat(1000) + "',";
		this.tools.refusal("list", "{'value': [" + wrong.repeat(500) + "1]}")
			.contains("and 400 more problems")
			.hasSizeLessThan(20_000);
	}

	@Test
	void inputPastALimitIsRefused() {
		this.tools.refusal("anything", "{'value': " + "[".repeat(100_000)).contains("128 levels");
		this.tools.refusal("list", "{'value': '" + "[".repeat(100_000) + "'}").contains("128 levels");
		this.tools.refusal("decimal", "{'value': " + "9".repeat(5000) + "}").contains("1000 digits");
		this.tools.refusal("decimal", "{'value': '" + "9".repeat(5000) + "'}").contains("1000 digits");
		this.tools.refusal("big", "{'value': 1e999999999}").contains("exponent");
		this.tools.refusal("big", "{'value': '1e-99999999999'}").contains("exponent");
		this.tools.refusal("list", "{'value': [" + "1,".repeat(500_000) + "1]}").contains("500000 values");
		this.tools.refusal("text", "{'value': '" + "x".repeat(8_000_000) + "'}").contains("8000000 characters");
	}

	@Test
	void largeInputWithinTheLimitsIsAccepted() {
		assertThat(this.tools.call("text", "{'value': '" + "x".repeat(2_000_000) + "'}")).asString().hasSize(2_000_000);
		assertThat(this.tools.call("anything", "{'value': " + "[".repeat(127) + "]".repeat(127) + "}")).isNotNull();
	}

	@Test
	void ofAConstructorsExceptionsOnlyAToolExceptionReachesTheModel() {
		this.tools.refusal("item", "{'value': {'sku': 'secret', 'count': 1}}")
			.contains("value: is not accepted")
			.doesNotContain("password");
		this.tools.refusal("item", "{'value': {'sku': 'old', 'count': 1}}").contains("value: No longer sold");
	}

	enum Unit {

		CELSIUS, FAHRENHEIT

	}

	enum Size {

		MB, mb

	}

	record Item(String sku, int count) {

		Item {
			if (sku.equals("secret")) {
				throw new IllegalArgumentException("password");
			}
			if (sku.equals("old")) {
				throw new ToolException("No longer sold");
			}
		}

	}

	static class Tools {

		public Object integer(int value) {
			return value;
		}

		public Object big(long value) {
			return value;
		}

		public Object decimal(BigDecimal value) {
			return value;
		}

		public Object floating(double value) {
			return value;
		}

		public Object flag(boolean value) {
			return value;
		}

		public Object text(String value) {
			return value;
		}

		public Object unit(Unit value) {
			return value;
		}

		public Object cased(Size value) {
			return value;
		}

		public Object list(List<Integer> value) {
			return value;
		}

		public Object set(Set<Integer> value) {
			return value;
		}

		public Object counts(Map<Unit, Integer> value) {
			return value;
		}

		public Object item(Item value) {
			return value;
		}

		public Object anything(Object value) {
			return value;
		}

		public Object id(UUID value) {
			return value;
		}

		public Object date(LocalDate value) {
			return value;
		}

		public Object european(@JsonFormat(pattern = "dd/MM/yyyy") LocalDate value) {
			return value;
		}

		public Object local(LocalDateTime value) {
			return value;
		}

		public Object moment(OffsetDateTime value) {
			return value;
		}

		public Object zoned(ZonedDateTime value) {
			return value;
		}

		public Object instant(Instant value) {
			return value;
		}

		public Object legacy(Date value) {
			return value.toInstant();
		}

		public Object duration(Duration value) {
			return value;
		}

		public Object context(ToolContext context) {
			return context.callId();
		}

		public Object optional(@ToolParam(defaultValue = "CELSIUS") Unit a, Optional<String> b, @Nullable Integer c,
				@ToolParam(required = false) int d, OptionalInt e, @ToolParam(defaultValue = "[1, 2]") List<Long> f) {
			return Arrays.asList(a, b, c, d, e, f).toString();
		}

		public void order(List<Item> items, Unit unit, LocalDate day) {
		}

	}

}
