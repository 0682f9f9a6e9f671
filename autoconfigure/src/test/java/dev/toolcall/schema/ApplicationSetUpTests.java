package dev.toolcall.schema;

import java.math.BigDecimal;
import java.text.SimpleDateFormat;
import java.time.LocalDate;
import java.time.OffsetDateTime;
import java.time.format.DateTimeFormatter;
import java.util.Date;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.TimeZone;
import java.util.concurrent.atomic.AtomicInteger;

import com.fasterxml.jackson.annotation.JsonProperty;
import dev.toolcall.schema.json.Binder;
import dev.toolcall.schema.json.BindingException;
import dev.toolcall.tool.MethodSignature;
import dev.toolcall.tool.ToolParam;
import jakarta.validation.constraints.Email;
import jakarta.validation.constraints.Min;
import org.junit.jupiter.api.Test;
import tools.jackson.core.JsonParser;
import tools.jackson.core.json.JsonReadFeature;
import tools.jackson.databind.DeserializationContext;
import tools.jackson.databind.DeserializationFeature;
import tools.jackson.databind.EnumNamingStrategies;
import tools.jackson.databind.PropertyNamingStrategies;
import tools.jackson.databind.SerializationFeature;
import tools.jackson.databind.ValueDeserializer;
import tools.jackson.databind.annotation.JsonDeserialize;
import tools.jackson.databind.cfg.EnumFeature;
import tools.jackson.databind.ext.javatime.deser.LocalDateDeserializer;
import tools.jackson.databind.ext.javatime.ser.LocalDateSerializer;
import tools.jackson.databind.json.JsonMapper;
import tools.jackson.databind.module.SimpleModule;

import org.springframework.core.ResolvableType;

import static dev.toolcall.schema.Fixture.json;
import static dev.toolcall.schema.Fixture.quoted;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatExceptionOfType;

class ApplicationSetUpTests {

	@Test
	void namesFollowTheMappersStrategiesAndMixIns() {
		Binder<Object> binder = binder(Delivery.class,
				JsonMapper.builder()
					.propertyNamingStrategy(PropertyNamingStrategies.SNAKE_CASE)
					.enumNamingStrategy(EnumNamingStrategies.KEBAB_CASE)
					.addMixIn(Delivery.class, DeliveryMixIn.class));
		assertThat(binder.schema().get("properties").propertyNames()).containsExactly("post_code", "speed", "kilos");
		assertThat(binder.schema().at("/properties/speed/enum")).isEqualTo(json("['next-day']"));
		assertThat(binder.bind(quoted("{'post_code': 'N1', 'speed': 'next-day', 'kilos': 2}")).value())
			.isEqualTo(new Delivery("N1", Speed.NEXT_DAY, 2));
	}

	@Test
	void aLenientMapperLoosensNoRule() {
		Binder<Object> binder = binder(Delivery.class, JsonMapper.builder()
			.enable(DeserializationFeature.ACCEPT_FLOAT_AS_INT, DeserializationFeature.UNWRAP_SINGLE_VALUE_ARRAYS)
			.enable(EnumFeature.READ_UNKNOWN_ENUM_VALUES_AS_NULL)
			.enable(JsonReadFeature.ALLOW_SINGLE_QUOTES));
		assertThatExceptionOfType(BindingException.class)
			.isThrownBy(() -> binder.bind(quoted("{'postCode': ['N1'], 'speed': 'SLOW', 'weight': 2.5}")))
			.withMessageContainingAll("postCode:", "speed:", "weight:");
	}

	@Test
	void aMappersZoneAndRootWrappingAlterNoValue() {
		Binder<Object> binder = binder(OffsetDateTime.class,
				JsonMapper.builder()
					.defaultTimeZone(TimeZone.getTimeZone("Asia/Tokyo"))
					.enable(DeserializationFeature.UNWRAP_ROOT_VALUE)
					.enable(SerializationFeature.WRAP_ROOT_VALUE));
		assertThat(binder.bind(quoted("{'value': '2026-03-04T10:00:00-03:00'}")).value())
			.hasToString("2026-03-04T10:00-03:00");
	}

	@Test
	void theApplicationsOwnDateFormatIsShownByExample() {
		DateTimeFormatter format = DateTimeFormatter.ofPattern("dd.MM.yyyy");
		Binder<Object> binder = binder(LocalDate.class,
				JsonMapper.builder()
					.addModule(new SimpleModule().addDeserializer(LocalDate.class, new LocalDateDeserializer(format))
						.addSerializer(LocalDate.class, new LocalDateSerializer(format))));
		assertThat(binder.schema().at("/properties/value"))
			.isEqualTo(json("{'type': 'string', 'description': 'A date such as 31.01.2026.'}"));
		assertThat(binder.bind(quoted("{'value': '04.03.2026'}")).value()).isEqualTo(LocalDate.of(2026, 3, 4));
		assertThatExceptionOfType(BindingException.class)
			.isThrownBy(() -> binder.bind(quoted("{'value': '31.02.2026'}")))
			.withMessageContaining("such as 31.01.2026");
	}

	@Test
	void theMappersDateFormatNeitherRollsOverNorIgnoresTheRest() {
		Binder<Object> binder = binder(Date.class,
				JsonMapper.builder()
					.defaultDateFormat(new SimpleDateFormat("yyyy-MM-dd", Locale.ROOT))
					.defaultTimeZone(TimeZone.getTimeZone("UTC")));
		assertThat(binder.bind(quoted("{'value': '1970-01-02'}")).value()).isEqualTo(new Date(86_400_000));
		for (String wrong : List.of("2026-02-31", "2026-03-04T10:00:00Z")) {
			assertThatExceptionOfType(BindingException.class)
				.isThrownBy(() -> binder.bind(quoted("{'value': '" + wrong + "'}")));
		}
	}

	@Test
	void theApplicationsDeserializersRun() {
		Binder<Object> binder = binder(Invoice.class, JsonMapper.builder());
		assertThat(binder.bind(quoted("{'total': '12.50 EUR', 'cents': '1.25'}")).value())
			.isEqualTo(new Invoice(new Money(new BigDecimal("12.50"), "EUR"), 125));
		assertThatExceptionOfType(BindingException.class)
			.isThrownBy(() -> binder.bind(quoted("{'total': 'free', 'cents': 'none'}")))
			.withMessageContainingAll("total: must be a valid Money", "cents: must be a valid");
	}

	@Test
	void whatIsNoObjectIsWrappedForExtraction() {
		Binder<Object> binder = MethodSignature
			.forType(ResolvableType.forClassWithGenerics(List.class, Guest.class).getType(), Schemas.standalone());
		assertThat(binder.schema().at("/properties/value/items/properties/seats"))
			.isEqualTo(json("{'type': 'integer', 'minimum': 1, 'description': 'how many', 'default': 1}"));
		Binder.Bound<Object> bound = binder.bind(quoted("{'value': [{}, {'seats': '2'}]}"));
		assertThat(bound.value()).isEqualTo(List.of(new Guest(1), new Guest(2)));
		assertThat(bound.json()).isEqualTo(json("{'value': [{'seats': 1}, {'seats': 2}]}"));
		assertThat(binder(Map.class, JsonMapper.builder()).bind(quoted("{'value': {'a': 1}}")).value())
			.isEqualTo(Map.of("a", 1));
	}

	@Test
	void theValidatorIsFetchedOnceAndOnlyWhenASchemaCannotJudge() {
		AtomicInteger fetches = new AtomicInteger();
		Schemas schemas = new Schemas(JsonMapper.shared(), (text) -> text, () -> {
			fetches.incrementAndGet();
			return null;
		});
		MethodSignature.forType(Guest.class, schemas).bind("{}");
		Binder<Object> contact = MethodSignature.forType(Contact.class, schemas);
		assertThat(fetches).hasValue(0);
		contact.bind(quoted("{'mail': 'a@b.no'}"));
		contact.bind(quoted("{'mail': 'c@d.no'}"));
		assertThat(fetches).hasValue(1);
	}

	private static Binder<Object> binder(Class<?> type, JsonMapper.Builder mapper) {
		return MethodSignature.forType(type, new Schemas(mapper.build(), (text) -> text, () -> null));
	}

	enum Speed {

		NEXT_DAY

	}

	record Delivery(String postCode, Speed speed, int weight) {
	}

	interface DeliveryMixIn {

		@JsonProperty("kilos")
		int weight();

	}

	/**
	 * @param seats how many
	 */
	record Guest(@ToolParam(defaultValue = "1") @Min(1) int seats) {
	}

	record Contact(@Email String mail) {
	}

	record Invoice(Money total, @JsonDeserialize(using = CentsDeserializer.class) long cents) {
	}

	@JsonDeserialize(using = MoneyDeserializer.class)
	record Money(BigDecimal amount, String currency) {
	}

	static class MoneyDeserializer extends ValueDeserializer<Money> {

		@Override
		public Money deserialize(JsonParser parser, DeserializationContext context) {
			String[] parts = parser.getString().split(" ");
			return new Money(new BigDecimal(parts[0]), parts[1]);
		}

	}

	static class CentsDeserializer extends ValueDeserializer<Long> {

		@Override
		public Long deserialize(JsonParser parser, DeserializationContext context) {
			return new BigDecimal(parser.getString()).movePointRight(2).longValueExact();
		}

	}

}
