package dev.toolcall.interop;

import java.beans.ConstructorProperties;
import java.util.ArrayList;
import java.util.List;

import com.fasterxml.jackson.annotation.JsonIgnore;
import dev.toolcall.tool.ToolDefinitionException;
import dev.toolcall.tool.ToolParam;
import jakarta.validation.constraints.NotBlank;
import lombok.AccessLevel;
import lombok.AllArgsConstructor;
import lombok.Builder;
import lombok.Data;
import lombok.Getter;
import lombok.NoArgsConstructor;
import lombok.Value;
import lombok.experimental.Accessors;
import lombok.experimental.SuperBuilder;
import lombok.extern.jackson.Jacksonized;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import tools.jackson.databind.JsonNode;

import static dev.toolcall.interop.Calls.json;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatExceptionOfType;

class LombokParameterTests {

	private static final Calls tools = Calls.of(new Tools());

	@ParameterizedTest
	@ValueSource(strings = { "data", "bothConstructors", "withProperties", "chained", "builderBean", "gettersOnly",
			"jacksonized", "superBuilder" })
	void aBeanNeedsNothingAndKeepsItsInitialValues(String tool) {
		assertThat(value(tool).has("required")).isFalse();
		assertThat(tools.call(tool, "{'value':{}}")).isEqualTo("null 20");
		assertThat(tools.call(tool, "{'value':{'word':'nut','size':null}}")).isEqualTo("nut 20");
		assertThat(tools.call(tool, "{'value':{'word':'nut','size':0}}")).isEqualTo("nut 0");
	}

	@ParameterizedTest
	@ValueSource(strings = { "valueBuilder", "dataBuilder", "finalField", "forFrameworks" })
	void whatOnlyAConstructorCanSetIsRequiredUnlessItHasADefault(String tool) {
		assertThat(value(tool).get("required")).isEqualTo(json("['word']"));
		assertThat(tools.call(tool, "{'value':{'word':'nut'}}")).isEqualTo("nut 20");
		assertThat(tools.call(tool, "{'value':{'word':'nut','size':3}}")).isEqualTo("nut 3");
	}

	@Test
	void aValueClassIsReadAsARecordIs() {
		assertThat(value("immutable").get("required")).isEqualTo(json("['word','size']"));
		assertThat(tools.call("immutable", "{'value':{'word':'nut','size':3}}")).isEqualTo("nut 3");
	}

	@Test
	void aBeanWithOneFieldIsStillAnObject() {
		assertThat(tools.call("single", "{'value':{}}")).isEqualTo(20);
		assertThat(tools.call("single", "{'value':{'size':3}}")).isEqualTo(3);
	}

	@Test
	void anEmptyConstructorThatForbidsItsUseHasNoInitialValues() {
		assertThat(Calls.of(new Letters()).call("send", "{'letter':{'text':'Hi'}}")).isEqualTo("Hi null");
	}

	@Test
	void anInitialCollectionIsNotSharedBetweenCalls() {
		assertThat(tools.call("annotated", "{'value':{'word':'a'}}")).isEqualTo("[new, a] true");
		assertThat(tools.call("annotated", "{'value':{'word':'b'}}")).isEqualTo("[new, b] true");
	}

	@Test
	void annotationsOnFieldsCountAndAFlagIsOfferedOnce() {
		assertThat(value("annotated").get("properties").propertyNames()).containsExactly("word", "tags", "isActive");
		assertThat(tools.call("annotated", "{'value':{'word':'a','isActive':false}}")).isEqualTo("[new, a] false");
		tools.refusal("annotated", "{'value':{}}").contains("value.word: is required");
		tools.refusal("annotated", "{'value':{'word':'a','role':'admin'}}").contains("value.role: is unknown");
	}

	@Test
	void aBuildersClassKeepsAnIgnoredFieldFromTheModel() {
		tools.refusal("valueBuilder", "{'value':{'word':'a','role':'admin'}}").contains("value.role: is unknown");
	}

	@ParameterizedTest
	@ValueSource(strings = { "chained", "jacksonized", "builderBean" })
	void onlyJavadocThatAPersonWroteIsADescription(String tool) {
		assertThat(value(tool).at("/properties/word/description").asString()).isEqualTo("What to look for.");
		assertThat(value(tool).at("/properties/size").has("description")).isFalse();
	}

	@Test
	void aBuilderThatJacksonCannotUseNamesTheCure() {
		assertThatExceptionOfType(ToolDefinitionException.class).isThrownBy(() -> Calls.of(new Unusable()))
			.withMessageContaining("@Jacksonized");
	}

	@Test
	void aBuildersClassThatJacksonReadsFromATextStaysAText() {
		assertThat(tools.call("parsed", "{'value':'nut/3'}")).isEqualTo(new Parsed("nut", 3));
	}

	private static JsonNode value(String tool) {
		return tools.schema(tool).at("/properties/value");
	}

	@Data
	public static class Plain {

		private String word;

		private int size = 20;

	}

	@Data
	@NoArgsConstructor
	@AllArgsConstructor
	public static class BothConstructors {

		private String word;

		private int size = 20;

	}

	@Data
	@NoArgsConstructor
	public static class WithProperties {

		private String word;

		private int size = 20;

		/** As lombok.anyConstructor.addConstructorProperties makes it. */
		@ConstructorProperties({ "word", "size" })
		public WithProperties(String word, int size) {
			this.word = word;
			this.size = size;
		}

	}

	@Data
	@Accessors(chain = true)
	public static class Chained {

		/** What to look for. */
		private String word;

		private int size = 20;

	}

	@Data
	@Builder
	@NoArgsConstructor
	@AllArgsConstructor
	public static class BuilderBean {

		/** What to look for. */
		private String word;

		@Builder.Default
		private int size = 20;

	}

	@Getter
	@NoArgsConstructor
	@AllArgsConstructor
	public static class GettersOnly {

		private String word;

		private int size = 20;

	}

	@Value
	@Builder
	@Jacksonized
	public static class ForJackson {

		/** What to look for. */
		private String word;

		@Builder.Default
		private int size = 20;

	}

	@Data
	@SuperBuilder
	@NoArgsConstructor
	public static class Inheritable {

		private String word;

		@Builder.Default
		private int size = 20;

	}

	@Value
	@Builder
	public static class ValueBuilder {

		private String word;

		@Builder.Default
		private int size = 20;

		@JsonIgnore
		private String role;

	}

	@Data
	@Builder
	public static class DataBuilder {

		private String word;

		@Builder.Default
		private int size = 20;

	}

	@Data
	public static class FinalField {

		private final String word;

		private int size = 20;

	}

	@Getter
	@NoArgsConstructor(access = AccessLevel.PROTECTED)
	@AllArgsConstructor
	public static class ForFrameworks {

		private String word;

		@ToolParam(required = false)
		private int size = 20;

	}

	@Value
	public static class Immutable {

		private String word;

		private int size;

	}

	@Data
	@NoArgsConstructor
	@AllArgsConstructor
	public static class Single {

		private int size = 20;

	}

	@Data
	@NoArgsConstructor
	@AllArgsConstructor
	public static class Annotated {

		@NotBlank
		private String word;

		private List<String> tags = new ArrayList<>(List.of("new"));

		private boolean isActive = true;

		@JsonIgnore
		private String role;

	}

	@Getter
	@SuperBuilder
	public static class OnlyBuilt {

		private String word;

	}

	@Value
	@Builder
	public static class Parsed {

		private String word;

		private int size;

		public static Parsed valueOf(String text) {
			return new Parsed(text.split("/")[0], Integer.parseInt(text.split("/")[1]));
		}

	}

	public static class Unusable {

		public void take(OnlyBuilt value) {
		}

	}

	public static class Tools {

		public String data(Plain value) {
			return value.getWord() + " " + value.getSize();
		}

		public String bothConstructors(BothConstructors value) {
			return value.getWord() + " " + value.getSize();
		}

		public String withProperties(WithProperties value) {
			return value.getWord() + " " + value.getSize();
		}

		public String chained(Chained value) {
			return value.getWord() + " " + value.getSize();
		}

		public String builderBean(BuilderBean value) {
			return value.getWord() + " " + value.getSize();
		}

		public String gettersOnly(GettersOnly value) {
			return value.getWord() + " " + value.getSize();
		}

		public String jacksonized(ForJackson value) {
			return value.getWord() + " " + value.getSize();
		}

		public String superBuilder(Inheritable value) {
			return value.getWord() + " " + value.getSize();
		}

		public String valueBuilder(ValueBuilder value) {
			return value.getWord() + " " + value.getSize();
		}

		public String dataBuilder(DataBuilder value) {
			return value.getWord() + " " + value.getSize();
		}

		public String finalField(FinalField value) {
			return value.getWord() + " " + value.getSize();
		}

		public String forFrameworks(ForFrameworks value) {
			return value.getWord() + " " + value.getSize();
		}

		public String immutable(Immutable value) {
			return value.getWord() + " " + value.getSize();
		}

		public Parsed parsed(Parsed value) {
			return value;
		}

		public int single(Single value) {
			return value.getSize();
		}

		public String annotated(Annotated value) {
			value.getTags().add(value.getWord());
			return value.getTags() + " " + value.isActive();
		}

	}

	@Value
	@AllArgsConstructor
	public static class Letter {

		String text;

		@Nullable String note;

		private Letter() {
			throw new UnsupportedOperationException();
		}

	}

	public static class Letters {

		public String send(Letter letter) {
			return letter.getText() + " " + letter.getNote();
		}

	}

}
