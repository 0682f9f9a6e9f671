package dev.toolcall.interop;

import java.io.InputStream;
import java.math.BigDecimal;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;

import com.fasterxml.jackson.annotation.JsonAnySetter;
import dev.toolcall.model.ToolDefinition;
import dev.toolcall.tool.ToolParam;
import dev.toolcall.tool.ToolRegistry;
import io.swagger.v3.oas.annotations.Hidden;
import io.swagger.v3.oas.annotations.Operation;
import io.swagger.v3.oas.annotations.Parameter;
import io.swagger.v3.oas.annotations.media.ArraySchema;
import io.swagger.v3.oas.annotations.media.Schema;
import io.swagger.v3.oas.annotations.media.Schema.RequiredMode;
import jakarta.validation.constraints.NotNull;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

import org.springframework.boot.test.system.CapturedOutput;
import org.springframework.boot.test.system.OutputCaptureExtension;
import org.springframework.web.bind.annotation.RequestParam;

import static dev.toolcall.interop.Calls.json;
import static org.assertj.core.api.Assertions.assertThat;

@ExtendWith(OutputCaptureExtension.class)
class SwaggerParameterTests {

	private static final Calls tools = Calls.of(new Tools());

	@Test
	void whatTheAnnotationsSayIsInTheSchema() {
		assertThat(tools.schema("order").at("/properties/order")).isEqualTo(json("""
				{'type':'object','description':'An order.','properties':{
				'sku':{'type':'string','description':'The article.','minLength':2,'maxLength':4,'pattern':'^[A-Z]'},
				'count':{'type':'integer','minimum':1,'maximum':100,'default':1},
				'price':{'type':'number','exclusiveMinimum':0,'multipleOf':0.05},
				'speed':{'type':'string','enum':['slow','fast']},
				'shelves':{'type':'array','description':'Where to look.','items':{'type':'integer','maximum':9},
				'minItems':1,'maxItems':2,'uniqueItems':true}},
				'required':['sku'],'additionalProperties':false}"""));
	}

	@ParameterizedTest
	@CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
			'sku':'AB','count':900       | count: must be less than or equal to 100
			'sku':'AB','count':0         | count: must be greater than or equal to 1
			'sku':'A'                    | sku: must have at least 2 characters
			'sku':'ABCDE'                | sku: must have at most 4 characters
			'sku':'ab'                   | sku: must match ^[A-Z]
			'sku':'AB','price':0         | price: must be greater than 0
			'sku':'AB','price':0.12      | price: must be a multiple of 0.05
			'sku':'AB','speed':'now'     | speed: must be one of "slow", "fast"
			'sku':'AB','shelves':[]      | shelves: must not be empty
			'sku':'AB','shelves':[1,2,3] | shelves: must have at most 2 items
			'sku':'AB','shelves':[1,'1'] | shelves: must not repeat an item
			'sku':'AB','shelves':[10]    | shelves[0]: must be less than or equal to 9
			'sku':'AB','tenant':'other'  | tenant: is unknown
			""")
	void whatTheyForbidIsRefused(String properties, String problem) {
		tools.refusal("order", "{'order':{" + properties + "}}").contains(problem);
	}

	@Test
	void whatTheyAllowArrives() {
		assertThat(tools.call("order", "{'order':{'sku':'Ab','price':0.15,'shelves':[9]}}"))
			.isEqualTo(new Order("Ab", 1, new BigDecimal("0.15"), null, List.of(9), null));
	}

	@Test
	void aControllersMethodIsDescribedByItsInterface() {
		assertThat(tools.registry().definitions()).filteredOn((tool) -> tool.name().equals("search"))
			.extracting(ToolDefinition::description)
			.containsExactly("Search the stock. Newest first.");
		assertThat(tools.schema("search")).isEqualTo(json("""
				{'type':'object','properties':{
				'word':{'type':'string','description':'What to look for.'},
				'size':{'type':'integer','description':'How many.','maximum':50,'default':10},
				'shelf':{'type':'string'},
				'tags':{'type':'array','items':{'type':'string','enum':['a','b','c']},'default':['a','b']},
				'year':{'type':'integer'}},
				'required':['word'],'additionalProperties':false}"""));
		assertThat(tools.call("search", "{'word':'nut'}")).isEqualTo("nut 10 null [a, b] null 5 null");
		tools.refusal("search", "{'word':'nut','depth':9}").contains("depth: is unknown");
	}

	@Test
	void aBeansFieldCanBeRequiredOrHiddenEvenFromAnAnySetter() {
		tools.refusal("filter", "{}").contains("word: is required");
		tools.refusal("filter", "{'word':'a','owner':'x'}").contains("owner: is unknown");
		assertThat(tools.call("filter", "{'word':'a'}")).isEqualTo("me");
		assertThat(tools.call("open", "{'filter':{'word':'a','colour':'red'}}")).isEqualTo("me {colour=red}");
		tools.refusal("open", "{'filter':{'word':'a','owner':'x'}}").contains("owner: is unknown");
	}

	@Test
	void allowedValuesInOneTextAreSeveral() {
		assertThat(tools.schema("move").at("/properties/state/enum")).isEqualTo(json("['NEW','DONE']"));
	}

	@Test
	void whatMayBeNullArrivesAsNull() {
		assertThat(tools.call("assign", "{'owner':null}")).isEqualTo(true);
	}

	@Test
	void aPatternsEndIsTheEndOfTheText() {
		assertThat(tools.call("pay", "{'price':'$5$'}")).isEqualTo("$5$");
		tools.refusal("pay", "{'price':'$5\\n'}").contains("price: must match");
	}

	@Test
	void aMapsEntriesAreCountedAndAPropertyMayBeHiddenByItsOwnAnnotation() {
		tools.refusal("label", "{'labels':{'texts':{}}}").contains("texts: must not be empty");
		tools.refusal("label", "{'labels':{'texts':{'a':'1','b':'2'},'owner':'x'}}")
			.contains("texts: must have at most 1 entries", "owner: is unknown");
	}

	@Test
	void ourOwnAnnotationComesFirst() {
		assertThat(tools.schema("both").get("properties"))
			.isEqualTo(json("{'size':{'type':'integer','description':'Ours.','maximum':9,'default':2}}"));
	}

	@Test
	void aHiddenOperationIsAToolOnlyIfItIsNamed() {
		assertThat(tools.registry().definitions()).extracting(ToolDefinition::name).doesNotContain("purge");
		ToolRegistry registry = ToolRegistry.create();
		registry.registerPublicMethods(new Tools(), "purge");
		assertThat(registry.invoke("purge", "{}").success()).isTrue();
	}

	@Test
	void aWrongAnnotationIsAWarningThatNamesItsPlace(CapturedOutput output) {
		Calls sloppy = Calls.of(new Sloppy());
		assertThat(output).contains("Parameter 'size' of " + Sloppy.class.getName() + ".list",
				"the default 'ten' does not fit", "maximum 'many' cannot be checked",
				"the allowed value 'x' does not fit", "pattern 'yyyy-MM-dd' cannot be checked",
				"pattern '[' cannot be checked", "'#{1}' is an expression", "Parameter 'user' of",
				"always null or zero", "Leave out the slashes");
		sloppy.refusal("list", "{'day':'a','code':'b'}").contains("size: is required", "code2: is required");
		assertThat(sloppy.call("list", "{'size':1,'day':'2026-03-01','code':'b','code2':'c'}")).isEqualTo("2026-03-01");
	}

	@Schema(description = "An order.")
	public record Order(
			@Schema(description = "The article.", minLength = 2, maxLength = 4, pattern = "^[A-Z]") String sku,
			@Schema(minimum = "1", maximum = "100", defaultValue = "1") int count,
			@Schema(minimum = "0", exclusiveMinimum = true, multipleOf = 0.05, nullable = true) BigDecimal price,
			@Schema(allowableValues = {
					"slow", "fast" }, requiredMode = RequiredMode.NOT_REQUIRED) String speed,
			@ArraySchema(minItems = 1, maxItems = 2, uniqueItems = true, schema = @Schema(maximum = "9"),
					arraySchema = @Schema(description = "Where to look.",
							requiredMode = RequiredMode.NOT_REQUIRED)) List<Integer> shelves,
			@Schema(hidden = true) @NotNull String tenant){
	}

	public record Labels(@Schema(minProperties = 1, maxProperties = 1) Map<String, String> texts,
			@Hidden Optional<String> owner) {
	}

	public static class Filter {

		@Schema(requiredMode = RequiredMode.REQUIRED)
		public String word;

		@Schema(hidden = true)
		public String owner = "me";

	}

	public static class OpenFilter extends Filter {

		@JsonAnySetter
		final Map<String, String> others = new TreeMap<>();

	}

	public interface StockApi {

		@Operation(summary = "Search the stock", description = "Newest first.",
				parameters = @Parameter(name = "q", description = "What to look for."))
		String search(@RequestParam("q") String word,
				@Parameter(description = "How many.",
						schema = @Schema(maximum = "50")) @RequestParam(defaultValue = "10") int size,
				@RequestParam(required = false) String shelf,
				@Schema(allowableValues = { "a", "b", "c" }) @RequestParam(defaultValue = "a,b") List<String> tags,
				@RequestParam(defaultValue = "") Integer year,
				@Parameter(hidden = true) @RequestParam(defaultValue = "5") int depth,
				@Parameter(hidden = true) InputStream body);

	}

	public static class Tools implements StockApi {

		public Order order(Order order) {
			return order;
		}

		@Override
		public String search(String word, int size, String shelf, List<String> tags, Integer year, int depth,
				InputStream body) {
			return "%s %s %s %s %s %s %s".formatted(word, size, shelf, tags, year, depth, body);
		}

		public String filter(@ToolParam(unwrap = true) Filter filter) {
			return filter.owner;
		}

		public String open(OpenFilter filter) {
			return filter.owner + " " + filter.others;
		}

		public void both(@ToolParam(description = "Ours.", defaultValue = "2") @Schema(description = "Theirs.",
				defaultValue = "3", maximum = "9", hidden = true) int size) {
		}

		public void move(@Schema(allowableValues = "NEW, DONE") String state) {
		}

		public boolean assign(@Schema(requiredMode = RequiredMode.REQUIRED, nullable = true) String owner,
				@Schema(defaultValue = "null", nullable = true) String note) {
			return owner == null && note == null;
		}

		public String pay(@Schema(pattern = "^\\$[0-9$]+$") String price) {
			return price;
		}

		public void label(Labels labels) {
		}

		@Operation(hidden = true)
		public void purge() {
		}

	}

	public static class Sloppy {

		public String list(@Schema(defaultValue = "ten", maximum = "many", allowableValues = { "1", "x" }) int size,
				@Schema(pattern = "yyyy-MM-dd") String day, @Schema(pattern = "[") String code,
				@Schema(pattern = "/^[a-z]$/") @RequestParam(defaultValue = "#{1}") String code2,
				@Parameter(hidden = true) String user) {
			return day;
		}

	}

}
