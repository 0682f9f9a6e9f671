package dev.toolcall.schema;

import java.math.BigDecimal;
import java.time.LocalDate;
import java.util.List;
import java.util.Optional;

import dev.toolcall.tool.ToolParam;
import jakarta.validation.constraints.Min;
import jakarta.validation.constraints.Size;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

import static dev.toolcall.schema.Fixture.json;
import static org.assertj.core.api.Assertions.assertThat;

class PlainSpellingTests {

	private static final Fixture method = Fixture.of(new Tools());

	private static final Fixture raw = Fixture.raw("""
			{'properties':{'count':{'type':'integer'},'price':{'anyOf':[{'type':'number'},{'type':'null'}]},
			'unit':{'$ref':'#/$defs/unit'},'day':{'type':'string','format':'date'},'word':{'type':'string'},
			'mark':{'enum':['','7']},'flag':{'type':'boolean'},'either':{'type':['integer','string']}},
			'$defs':{'unit':{'enum':['KG']}}}""");

	@Test
	void anEmptyTextForAnOptionalNumberChoiceOrTimeIsLeftOut() {
		assertThat(method.call("optional", "{'count':'','price':'','unit':'','day':'','word':'','mark':''}"))
			.isEqualTo("5 null Optional.empty null [] []");
		assertThat(raw.call("raw", "{'count':'','price':'','unit':'','day':'','word':'','mark':'','either':''}"))
			.isEqualTo(json("{'word':'','mark':'','either':''}"));
	}

	@Test
	void anEmptyTextLeavesABeansFieldAsItWas() {
		assertThat(method.call("bean", "{'search':{'size':''}}")).isEqualTo(20);
	}

	@Test
	void anEmptyTextIsRefusedAnywhereElse() {
		method.refusal("required", "{'unit':'','day':'','counts':['']}")
			.contains("unit: must", "day: must", "counts[0]: must");
		method.refusal("optional", "{'count':' '}").contains("count: must be an integer");
		raw.refusal("raw", "{'flag':''}").contains("flag: must be of type boolean");
		Fixture.raw("{'properties':{'count':{'type':'integer'}},'required':['count']}")
			.refusal("raw", "{'count':''}")
			.contains("count: must be of type integer");
	}

	@ParameterizedTest
	@ValueSource(strings = { "0", "-17", "9007199254740993", "123456789012345678901234567890" })
	void aWholeNumberForATextIsItsDigits(String digits) {
		assertThat(method.call("text", "{'word':" + digits + "}")).isEqualTo(digits);
		assertThat(raw.call("raw", "{'word':" + digits + "}")).isEqualTo(json("{'word':'" + digits + "'}"));
	}

	@Test
	void digitsMeetTheChoicesAndConstraintsOfAText() {
		assertThat(method.call("optional", "{'mark':7}")).asString().endsWith("[7]");
		method.refusal("optional", "{'word':1234}").contains("word: must have at most 3 characters");
		assertThat(raw.call("raw", "{'mark':7,'either':7}")).isEqualTo(json("{'mark':'7','either':7}"));
	}

	@ParameterizedTest
	@ValueSource(strings = { "1.5", "5.0", "1e3", "true" })
	void noOtherValueIsAText(String value) {
		method.refusal("text", "{'word':" + value + "}").contains("word: must be a string");
		raw.refusal("raw", "{'word':" + value + "}").contains("word: must be of type string");
	}

	enum Unit {

		KG

	}

	static class Search {

		public int size = 20;

	}

	static class Tools {

		public String optional(@ToolParam(defaultValue = "5") @Min(1) int count, @Nullable BigDecimal price,
				Optional<Unit> unit, @Nullable LocalDate day, @Nullable @Size(max = 3) String word,
				@ToolParam(allowed = { "", "7" }, defaultValue = "7") String mark) {
			return "%s %s %s %s [%s] [%s]".formatted(count, price, unit, day, word, mark);
		}

		public void required(Unit unit, LocalDate day, List<Integer> counts) {
		}

		public int bean(Search search) {
			return search.size;
		}

		public String text(String word) {
			return word;
		}

	}

}
