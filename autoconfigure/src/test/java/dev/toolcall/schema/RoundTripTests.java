package dev.toolcall.schema;

import java.math.BigDecimal;
import java.math.BigInteger;
import java.time.DayOfWeek;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.time.Month;
import java.time.MonthDay;
import java.time.OffsetDateTime;
import java.time.OffsetTime;
import java.time.Period;
import java.time.Year;
import java.time.YearMonth;
import java.time.ZoneOffset;
import java.time.ZonedDateTime;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.ConcurrentHashMap;

import com.fasterxml.jackson.annotation.JsonInclude;
import com.fasterxml.jackson.annotation.JsonTypeInfo;
import com.networknt.schema.InputFormat;
import com.networknt.schema.SchemaRegistry;
import com.networknt.schema.SpecificationVersion;
import dev.toolcall.schema.json.Binder;
import dev.toolcall.schema.json.BindingException;
import dev.toolcall.tool.MethodSignature;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.Combinators;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;
import net.jqwik.api.constraints.Size;
import net.jqwik.api.constraints.UseType;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.json.JsonMapper;

import static org.assertj.core.api.Assertions.assertThat;

/**
 * Any value, once written as JSON, passes its schema by another's validator, binds back
 * to an equal value, and passes unchanged when that schema is used as a raw one.
 */
class RoundTripTests {

	private static final String SEED = "20261219";

	private static final JsonMapper MAPPER = JsonMapper.builder()
		.changeDefaultPropertyInclusion((inclusion) -> inclusion.withValueInclusion(JsonInclude.Include.NON_ABSENT))
		.build();

	private static final Schemas SCHEMAS = Schemas.standalone();

	private static final SchemaRegistry VALIDATORS = SchemaRegistry
		.withDefaultDialect(SpecificationVersion.DRAFT_2020_12);

	private static final Map<Class<?>, Binder<Object>> BINDERS = new ConcurrentHashMap<>();

	@Property(seed = SEED, tries = 300)
	void numbersAndText(@ForAll @UseType Simple value) {
		assertRoundTrip(value);
	}

	@Property(seed = SEED, tries = 500)
	void everyBitOfAFloatingPointNumber(@ForAll long wide, @ForAll int narrow, @ForAll long unscaled,
			@ForAll byte scale) {
		double first = Double.longBitsToDouble(wide);
		float second = Float.intBitsToFloat(narrow);
		assertRoundTrip(new Fractions(Double.isFinite(first) ? first : -0.0, Float.isFinite(second) ? second : -0.0f,
				BigDecimal.valueOf(unscaled, scale)));
	}

	@Property(seed = SEED, tries = 200)
	void datesAndTimes(@ForAll @UseType Moments value, @ForAll OffsetDateTime moment) {
		assertRoundTrip(value);
		assertRoundTrip(new Zoned(moment.toZonedDateTime()));
	}

	@Property(seed = SEED, tries = 100)
	void containers(@ForAll @Size(max = 4) List<@Size(max = 4) Set<Long>> sets,
			@ForAll @Size(max = 4) Map<String, Optional<Integer>> optionals,
			@ForAll @Size(max = 3) Map<DayOfWeek, LocalDate> days, @ForAll @Size(max = 3) Map<Long, Boolean> numbered,
			@ForAll long bits) {
		assertRoundTrip(new Containers(sets, optionals, days, numbered, new UUID(bits, ~bits)));
	}

	@Property(seed = SEED, tries = 100)
	void arrays(@ForAll byte[] bytes, @ForAll @Size(max = 4) long[] longs) {
		Arrays value = new Arrays(bytes, new long[][] { longs, {} });
		assertThat(roundTrip(value)).usingRecursiveComparison().isEqualTo(value);
	}

	@Property(seed = SEED, tries = 100)
	void recursiveHierarchiesTaggedOrNot(@ForAll("nodes") Node node) {
		assertRoundTrip(new Root(node));
	}

	@Property(seed = SEED, tries = 1000)
	void damagedTextIsBoundOrRefusedAndNeverBreaksTheBinder(@ForAll("nodes") Node node, @ForAll int position,
			@ForAll("damage") String damage) {
		String json = MAPPER.writeValueAsString(new Root(node));
		int at = Math.floorMod(position, json.length());
		Binder<Object> binder = binder(Root.class);
		try {
			Binder.Bound<Object> bound = binder.bind(json.substring(0, at) + damage + json.substring(at + 1));
			assertThat(VALIDATORS.getSchema(binder.schema()).validate(bound.json())).isEmpty();
			assertThat(binder.bind(bound.json().toString()).value()).isEqualTo(bound.value());
		}
		catch (BindingException ex) {
			assertThat(ex.getMessage()).matches("(?s)(Invalid|The) arguments.+").doesNotContain("dev.toolcall");
		}
	}

	@Provide
	Arbitrary<String> damage() {
		return Arbitraries.of("", "\"", "{", "}", "[", "]", ",", ":", "0", ".0", "e9", "null", "\\", "\n", "-");
	}

	@Provide
	Arbitrary<Node> nodes() {
		Arbitrary<Content> contents = Arbitraries.oneOf(Arbitraries.strings().ofMaxLength(5).map(Text::new),
				Arbitraries.longs().map(Count::new));
		Arbitrary<Node> leaves = contents.optional().map(Leaf::new);
		return Arbitraries.recursive(() -> leaves,
				(nodes) -> Combinators.combine(nodes, nodes.list().ofMaxSize(2)).as(Branch::new), 0, 3);
	}

	private static void assertRoundTrip(Object value) {
		assertThat(roundTrip(value)).isEqualTo(value);
	}

	private static Object roundTrip(Object value) {
		Binder<Object> binder = binder(value.getClass());
		String json = MAPPER.writeValueAsString(value);
		assertThat(VALIDATORS.getSchema(binder.schema()).validate(json, InputFormat.JSON)).as(json).isEmpty();
		// As a raw format, RFC 3339 has no negative or fractional durations
		if (!(value instanceof Moments)) {
			JsonNode raw = Schemas.forSchema(binder.schema().toString()).bind(json).value();
			assertThat(binder.bind(raw.toString()).json()).isEqualTo(binder.bind(json).json());
		}
		return binder.bind(json).value();
	}

	private static Binder<Object> binder(Class<?> type) {
		return BINDERS.computeIfAbsent(type, (key) -> MethodSignature.forType(key, SCHEMAS));
	}

	public record Simple(boolean flag, byte tiny, short small, int whole, long wide, BigInteger huge,
			BigDecimal decimal, char letter, String text, DayOfWeek day, Month month) {
	}

	record Fractions(double wide, float narrow, BigDecimal exact) {
	}

	public record Moments(LocalDate date, LocalTime time, LocalDateTime local, OffsetDateTime moment,
			OffsetTime offsetTime, Instant instant, Duration duration, Period period, Year year, YearMonth month,
			MonthDay day, ZoneOffset offset) {
	}

	record Zoned(ZonedDateTime moment) {
	}

	record Containers(List<Set<Long>> sets, Map<String, Optional<Integer>> optionals, Map<DayOfWeek, LocalDate> days,
			Map<Long, Boolean> numbered, UUID id) {
	}

	record Arrays(byte[] bytes, long[][] grid) {
	}

	record Root(Node node) {
	}

	@JsonTypeInfo(use = JsonTypeInfo.Id.SIMPLE_NAME)
	sealed interface Node {

	}

	record Leaf(Optional<Content> content) implements Node {
	}

	record Branch(Node first, List<Node> rest) implements Node {
	}

	sealed interface Content {

	}

	record Text(String text) implements Content {
	}

	record Count(long count) implements Content {
	}

}
