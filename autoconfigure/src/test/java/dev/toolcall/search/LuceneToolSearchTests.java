package dev.toolcall.search;

import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

import dev.toolcall.model.ToolDefinition;
import dev.toolcall.tool.ToolFunction;
import dev.toolcall.tool.ToolRegistry;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

class LuceneToolSearchTests {

	private final ToolRegistry registry = ToolRegistry.create();

	private final ToolSearch search = new LuceneToolSearch(this.registry);

	@BeforeEach
	void registerTools() {
		register("cancelOrder", "Stops a purchase.");
		register("list_issues", "Lists the open issues of a GitHub repository.");
		register("zh", "查询城市的天气预报");
		register("ja", "ホテルを予約します");
		register("ko", "환율을 조회합니다");
		register("th", "ตรวจสอบสถานะพัสดุ");
		register("ru", "Отправить письмо клиенту");
		register("fr", "Réserver une table au café");
		register("hi", "मौसम की जानकारी");
		register("ar", "تحويل العملات");
		this.registry.register(tool("ship", "").schema("""
				{"type":"object","properties":{"postalCode":{"type":"string"},
				 "parcels":{"type":"array","items":{"$ref":"#/$defs/parcel"}}},
				 "$defs":{"parcel":{"type":"object","properties":{
				  "speed":{"anyOf":[{"enum":["OVERNIGHT","ECONOMY"]},{"type":"null"}]},
				  "mass":{"type":"number","description":"In kilograms"}}}}}""").build());
	}

	@ParameterizedTest
	@CsvSource({ "cancelling my orders,cancelOrder", "purchases,cancelOrder", "postal code,ship", "overnight,ship",
			"kilogram,ship", "github,list_issues", "ＧＩＴＨＵＢ,list_issues" })
	void findsByNameDescriptionParameterAndAllowedValue(String query, String tool) {
		assertThat(names(query)).first().isEqualTo(tool);
	}

	@ParameterizedTest
	@CsvSource({ "北京明天天气怎么样,zh", "東京のホテルの予約,ja", "오늘 환율,ko", "พัสดุของฉันอยู่ที่ไหน,th", "ПИСЬМА,ru",
			"reserver cafe,fr", "आज का मौसम,hi", "تحويل دولار,ar" })
	void findsInAnyScript(String query, String tool) {
		assertThat(names(query)).first().isEqualTo(tool);
	}

	@ParameterizedTest
	@ValueSource(strings = { "-cancel", "NOT cancel", "name:(cancel", "\"cancel", "cancel~2^", "/cancel/ \\",
			"cancel\0\ud83d" })
	void queryIsNeverSyntax(String query) {
		assertThat(names(query)).containsExactly("cancelOrder");
	}

	@ParameterizedTest
	@ValueSource(strings = { "", "  ", "*", "*:*", "the", "zebra" })
	void queryThatMatchesNothingFindsNothing(String query) {
		assertThat(names(query)).isEmpty();
	}

	@Test
	void lastWordOfAVeryLongQueryStillCounts() {
		String noise = IntStream.range(0, 20_000).mapToObj((i) -> "q" + i).collect(Collectors.joining(" "));
		assertThat(names(noise + " " + "z".repeat(50_000) + " cancel")).containsExactly("cancelOrder");
	}

	@Test
	void exactNameComesFirst() {
		register("order", "Something else altogether, and described at very great length indeed.");
		register("order_order", "Order an order.");
		assertThat(names("order")).startsWith("order", "order_order");
	}

	@Test
	void followsTheRegistry() {
		assertThat(names("giraffe")).isEmpty();
		register("feed", "Feeds a giraffe.");
		assertThat(names("giraffe")).containsExactly("feed");
		this.registry.setEnabled("feed", false);
		assertThat(names("giraffe")).isEmpty();
		assertThat(names("feed")).isEmpty();
		this.registry.setEnabled("feed", true);
		assertThat(names("giraffe")).containsExactly("feed");
		this.registry.remove("feed");
		assertThat(names("giraffe")).isEmpty();
		register("feed", "Feeds a walrus.");
		assertThat(names("giraffe")).isEmpty();
		assertThat(names("walrus")).containsExactly("feed");
	}

	@Test
	void eachOfManyThreadsFindsTheToolThatItRegistered() {
		IntStream.range(100, 160).parallel().forEach((i) -> {
			register("extra_" + i, "Handles case " + i);
			assertThat(names("case " + i)).first().isEqualTo("extra_" + i);
		});
	}

	@Test
	void findsOneOfTenThousand() {
		ToolDefinition model = tool("model", "").build().definition();
		List<ToolDefinition> many = IntStream.range(0, 10_000)
			.mapToObj((i) -> new ToolDefinition("report_" + i, "Prints report number " + i, model.parameters()))
			.toList();
		assertThat(new LuceneToolSearch(this.registry).search("print report 7421", 5, many)).hasSize(5)
			.startsWith(many.get(7421));
	}

	@Test
	void limitBoundsTheHits() {
		assertThat(this.search.search("cancel issues", 0)).isEmpty();
		assertThat(this.search.search("cancel issues", 1)).hasSize(1);
		assertThat(this.search.search("cancel issues", Integer.MAX_VALUE)).hasSize(2);
		assertThatIllegalArgumentException().isThrownBy(() -> this.search.search("cancel", -1));
	}

	@Test
	void emptyRegistryHasNoHits() {
		assertThat(new LuceneToolSearch(ToolRegistry.create()).search("cancel", 5)).isEmpty();
	}

	private List<String> names(String query) {
		return this.search.search(query, 5).stream().map(ToolDefinition::name).toList();
	}

	private void register(String name, String description) {
		this.registry.register(tool(name, description).build());
	}

	static ToolFunction.Builder tool(String name, String description) {
		return ToolFunction.builder(name).description(description).handler((arguments, context) -> "ran " + name);
	}

}
