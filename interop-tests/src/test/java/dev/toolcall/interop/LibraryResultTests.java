package dev.toolcall.interop;

import java.io.IOException;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.nio.charset.StandardCharsets;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.Base64;
import java.util.List;
import java.util.Map;

import com.fasterxml.jackson.annotation.JacksonAnnotationsInside;
import com.fasterxml.jackson.annotation.JsonIgnoreProperties;
import com.fasterxml.jackson.annotation.JsonValue;
import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.databind.BeanProperty;
import com.fasterxml.jackson.databind.JsonSerializer;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.PropertyNamingStrategies;
import com.fasterxml.jackson.databind.SerializerProvider;
import com.fasterxml.jackson.databind.annotation.JsonNaming;
import com.fasterxml.jackson.databind.annotation.JsonSerialize;
import com.fasterxml.jackson.databind.node.POJONode;
import com.fasterxml.jackson.databind.ser.ContextualSerializer;
import com.fasterxml.jackson.databind.util.StdConverter;
import dev.toolcall.autoconfigure.ToolcallAutoConfiguration;
import dev.toolcall.model.Media;
import dev.toolcall.test.ScriptedModel;
import dev.toolcall.tool.ToolFunction;
import dev.toolcall.tool.ToolRegistry;
import dev.toolcall.tool.ToolResult;
import lombok.Value;
import org.junit.jupiter.api.Test;
import tools.jackson.databind.json.JsonMapper;
import tools.jackson.databind.ser.std.NullSerializer;

import org.springframework.boot.autoconfigure.AutoConfigurations;
import org.springframework.boot.test.context.runner.ApplicationContextRunner;
import org.springframework.data.domain.PageImpl;
import org.springframework.data.domain.PageRequest;
import org.springframework.data.domain.ScrollPosition;
import org.springframework.data.domain.SliceImpl;
import org.springframework.data.domain.Sort;
import org.springframework.data.domain.Window;
import org.springframework.data.util.Streamable;

import static org.assertj.core.api.Assertions.assertThat;

class LibraryResultTests {

	@Test
	void springDataResultsHaveASmallForm() {
		PageRequest second = PageRequest.of(1, 2, Sort.by("name").descending());
		assertThat(written(new PageImpl<>(List.of("c", "d"), second, 5)))
			.isEqualTo("{'page':1,'size':2,'totalElements':5,'totalPages':3,'hasNext':true,'content':['c','d']}");
		assertThat(written(new PageImpl<>(List.of("a")) {
		})).isEqualTo("{'page':0,'size':1,'totalElements':1,'totalPages':1,'hasNext':false,'content':['a']}");
		assertThat(written(new SliceImpl<>(List.of("c"), second, false)))
			.isEqualTo("{'page':1,'size':2,'hasNext':false,'content':['c']}");
		assertThat(written(Window.from(List.of("a"), ScrollPosition::offset, true)))
			.isEqualTo("{'hasNext':true,'content':['a']}");
		assertThat(written(Map.of("all", Streamable.of("a", "b")))).isEqualTo("{'all':['a','b']}");
		assertThat(written(second)).isEqualTo("{'page':1,'size':2,'sort':['name,desc']}");
	}

	@Test
	void aJackson2TreeIsItsJsonWhereverItIs() throws IOException {
		Object tree = new ObjectMapper().readTree("{\"a\":[1,null,\"x\"]}");
		assertThat(written(tree)).isEqualTo("{'a':[1,null,'x']}");
		assertThat(written(List.of(Map.of("tree", tree), 2))).isEqualTo("[{'tree':{'a':[1,null,'x']}},2]");
	}

	@Test
	void jackson2MasksApplyInEachOfTheirForms() {
		record Card(@JsonSerialize(using = Mask.class) String pin,
				@JsonSerialize(contentUsing = Mask.class) List<String> oldPins,
				@JsonSerialize(converter = Length.class) String word, @Masked(keep = 2) String number, Code code,
				Map<Code, Integer> tries, LocalDate expiry) {
		}
		assertThat(written(new Card("1234", List.of("1111"), "abc", "987654", new Code("77"), Map.of(new Code("88"), 3),
				LocalDate.of(2030, 1, 2))))
			.isEqualTo("{'pin':'*','oldPins':['*'],'word':3,'number':'98*','code':'*','tries':{'*':3},"
					+ "'expiry':'2030-01-02'}");
		assertThat(written(new Account("1234"))).isEqualTo("{'card_pin':'*'}");
	}

	@Test
	void aFileWithinAValueForJackson2IsAReferenceAndNeverBase64() {
		record Scan(@JsonSerialize(using = Wrapping.class) Media page) {
		}
		byte[] pdf = "%PDF-1.4 scanned".getBytes(StandardCharsets.US_ASCII);
		assertThat(written(new Scan(Media.of(pdf, "application/pdf").named("scan.pdf")))).contains("scan.pdf")
			.doesNotContain(Base64.getEncoder().encodeToString(pdf));
	}

	@Test
	void aMaskThatCannotBeAppliedWithholdsTheValue() {
		record Pin(@JsonValue @JsonSerialize(using = Mask.class) String digits) {
		}
		@SuppressWarnings("serial")
		@tools.jackson.databind.annotation.JsonSerialize(using = NullSerializer.class)
		class Pins extends ArrayList<String> {

		}
		record Mixed(@JsonSerialize(using = Wrapping.class) List<String> pins) {
		}
		assertThat(written(List.of(new Pin("1234")))).isEqualTo("['[cannot be shown]']");
		assertThat(written(new Mixed(new Pins()))).startsWith("The tool succeeded");
	}

	@Test
	void whatTheApplicationsMapperHidesStaysHiddenWithinAValueForJackson2() {
		@JsonIgnoreProperties("password")
		interface NoPassword {

		}
		@JsonSerialize(as = Typed.class)
		record Typed(String password, LocalDate day) {
		}
		record Team(@JsonSerialize(contentAs = User.class) List<User> all,
				@JsonSerialize(keyUsing = KeyMask.class) @JsonIgnoreProperties("name") Map<String, User> byKey,
				@JsonSerialize(using = Wrapping.class) User lead, POJONode node, Typed typed) {
		}
		User user = new User("Ada", "s3cret");
		Team team = new Team(List.of(user), Map.of("k", user), user, new POJONode(user),
				new Typed("s3cret", LocalDate.of(2030, 1, 2)));
		new ApplicationContextRunner().withConfiguration(AutoConfigurations.of(ToolcallAutoConfiguration.class))
			.withBean(ScriptedModel.class, ScriptedModel::create)
			.withBean(JsonMapper.class,
					() -> JsonMapper.builder()
						.addMixIn(User.class, NoPassword.class)
						.addMixIn(Typed.class, NoPassword.class)
						.build())
			.run((context) -> assertThat(written(context.getBean(ToolRegistry.class), team))
				.isEqualTo("{'all':[{'name':'Ada'}],'byKey':{'*':{}},'lead':[{'name':'Ada'}],"
						+ "'node':{'name':'Ada'},'typed':{'day':'2030-01-02'}}"));
	}

	@Test
	void jackson3sMasksAndFormsHoldWithinAValueForJackson2() {
		record Newer(@tools.jackson.databind.annotation.JsonSerialize(using = NullSerializer.class) String pin,
				LocalDate day) {
		}
		record Mixed(@JsonSerialize(as = Newer.class) Newer typed,
				@JsonSerialize(using = Wrapping.class) Newer wrapped) {
		}
		Newer newer = new Newer("1234", LocalDate.of(2030, 1, 2));
		assertThat(written(new Mixed(newer, newer)))
			.isEqualTo("{'typed':{'pin':null,'day':'2030-01-02'},'wrapped':[{'pin':null,'day':'2030-01-02'}]}");
	}

	@Test
	void jackson2MayNarrowAValueToAType() {
		record Views(@JsonSerialize(as = Named.class) User one, @JsonSerialize(contentAs = Named.class) List<User> all,
				@JsonSerialize(typing = JsonSerialize.Typing.STATIC) Named declared) {
		}
		User user = new User("Ada", "s3cret");
		assertThat(written(new Views(user, List.of(user), user)))
			.isEqualTo("{'one':{'name':'Ada'},'all':[{'name':'Ada'}],'declared':{'name':'Ada'}}");
	}

	@Test
	void aClassesConverterMayGiveThatClass() {
		assertThat(written(new Iban("NO9386011117947"))).isEqualTo("{'number':'NO*'}");
	}

	@Test
	void aPropertyThatIsIgnoredByItsJavaNameStaysHiddenUnderJackson2sNaming() {
		@JsonNaming(PropertyNamingStrategies.SnakeCaseStrategy.class)
		@JsonIgnoreProperties({ "cardPin", "old_pin" })
		record Card(String cardPin, String oldPin, String cardName, String cardNumber) {
		}
		record Wallet(@JsonIgnoreProperties("cardNumber") List<Card> cards) {
		}
		assertThat(written(new Wallet(List.of(new Card("1", "2", "Ada", "3")))))
			.isEqualTo("{'cards':[{'card_name':'Ada'}]}");
	}

	private static String written(Object value) {
		return written(ToolRegistry.create(), value);
	}

	private static String written(ToolRegistry registry, Object value) {
		registry.register(ToolFunction.builder("get").handler((arguments, context) -> value).build());
		ToolResult result = registry.invoke("get", "{}");
		assertThat(result.error()).isNull();
		return result.content().replace('"', '\'');
	}

	@Value
	@JsonNaming(PropertyNamingStrategies.SnakeCaseStrategy.class)
	static class Account {

		@JsonSerialize(using = Mask.class)
		String cardPin;

	}

	@JsonSerialize(using = Mask.class, keyUsing = KeyMask.class)
	record Code(String digits) {
	}

	@Retention(RetentionPolicy.RUNTIME)
	@JacksonAnnotationsInside
	@JsonSerialize(using = Mask.class)
	@interface Masked {

		int keep();

	}

	static class Mask extends JsonSerializer<Object> implements ContextualSerializer {

		private int keep;

		@Override
		public JsonSerializer<?> createContextual(SerializerProvider provider, BeanProperty property) {
			Mask mask = new Mask();
			Masked masked = (property != null) ? property.getAnnotation(Masked.class) : null;
			mask.keep = (masked != null) ? masked.keep() : 0;
			return mask;
		}

		@Override
		public void serialize(Object value, JsonGenerator json, SerializerProvider provider) throws IOException {
			json.writeString(value.toString().substring(0, this.keep) + "*");
		}

	}

	static class KeyMask extends JsonSerializer<Object> {

		@Override
		public void serialize(Object value, JsonGenerator json, SerializerProvider provider) throws IOException {
			json.writeFieldName("*");
		}

	}

	public interface Named {

		String getName();

	}

	@Value
	static class User implements Named {

		String name;

		String password;

	}

	@JsonSerialize(converter = Shortening.class)
	record Iban(String number) {
	}

	static class Shortening extends StdConverter<Iban, Iban> {

		@Override
		public Iban convert(Iban value) {
			return new Iban(value.number().substring(0, 2) + "*");
		}

	}

	static class Wrapping extends JsonSerializer<Object> {

		@Override
		public void serialize(Object value, JsonGenerator json, SerializerProvider provider) throws IOException {
			json.writeStartArray();
			json.writeObject(value);
			json.writeEndArray();
		}

	}

	static class Length extends StdConverter<String, Integer> {

		@Override
		public Integer convert(String value) {
			return value.length();
		}

	}

}
