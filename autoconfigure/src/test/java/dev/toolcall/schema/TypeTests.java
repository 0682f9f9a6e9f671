package dev.toolcall.schema;

import java.math.BigDecimal;
import java.time.LocalDate;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.UUID;

import com.fasterxml.jackson.annotation.JsonAlias;
import com.fasterxml.jackson.annotation.JsonAnySetter;
import com.fasterxml.jackson.annotation.JsonCreator;
import com.fasterxml.jackson.annotation.JsonIgnore;
import com.fasterxml.jackson.annotation.JsonProperty;
import com.fasterxml.jackson.annotation.JsonUnwrapped;
import com.fasterxml.jackson.annotation.JsonValue;
import dev.toolcall.tool.ToolParam;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.Test;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.annotation.JsonDeserialize;
import tools.jackson.databind.annotation.JsonPOJOBuilder;

import static dev.toolcall.schema.Fixture.json;
import static org.assertj.core.api.Assertions.assertThat;

class TypeTests {

	private final Fixture tools = Fixture.of(new Tools());

	@Test
	void simpleTypesHaveTheirTypesAndFormats() {
		assertThat(this.tools.schema("simple")).isEqualTo(json("""
				{'type': 'object', 'additionalProperties': false, 'required': ['a', 'b', 'c', 'd', 'e', 'f'],
				 'properties': {
				  'a': {'type': 'integer'}, 'b': {'type': 'number'}, 'c': {'type': 'string', 'format': 'date'},
				  'd': {'type': 'array', 'items': {'type': 'string', 'format': 'uuid'}, 'uniqueItems': true},
				  'e': {'type': 'object', 'additionalProperties': {'type': 'array', 'items': {'type': 'boolean'}}},
				  'f': {'type': 'array', 'items': {'anyOf': [{'type': 'string'}, {'type': 'null'}]}},
				  'g': {'type': 'string'}, 'h': {'type': 'integer', 'default': 5}}}"""));
	}

	@Test
	void enumsAreSpelledAsJacksonSpellsThem() {
		assertThat(this.tools.schema("enums").get("properties")).isEqualTo(json(
				"{'level': {'type': 'integer', 'enum': [10, 20]}, 'state': {'type': 'string', 'enum': ['on-hold', 'OPEN']}}"));
		assertThat(this.tools.call("enums", "{'level': '20', 'state': 'ON-HOLD'}")).isEqualTo("HIGH HELD");
		assertThat(this.tools.call("enums", "{'level': 10, 'state': 'paused'}")).isEqualTo("LOW HELD");
	}

	@Test
	void recursiveAndReusedTypesShareOneRootDefs() {
		JsonNode schema = this.tools.schema("shared");
		assertThat(schema.get("$defs").propertyNames()).containsExactly("Tree", "Point");
		assertThat(schema.findValues("$defs")).hasSize(1);
		assertThat(schema.at("/$defs/Tree/properties/children/items")).isEqualTo(json("{'$ref': '#/$defs/Tree'}"));
		assertThat(schema.at("/properties/to")).isEqualTo(json("{'$ref': '#/$defs/Point'}"));
		assertThat(this.tools.call("shared", "{'tree': {'children': [{}]}, 'from': {'x': 1}, 'to': {'x': 2}}"))
			.isEqualTo(new Tree(List.of(new Tree(List.of()))));
	}

	@Test
	void genericsAreResolvedFromTheTargetClass() {
		assertThat(this.tools.schema("inherited").at("/properties/page/properties/items/items/properties/x/type"))
			.isEqualTo(json("'integer'"));
		assertThat(this.tools.call("inherited", "{'page': {'items': [{'x': 1}]}}"))
			.isEqualTo(new Page<>(List.of(new Point(1))));
	}

	@Test
	void namesAndIgnoredPropertiesFollowAnnotations() {
		assertThat(this.tools.schema("named").at("/properties/in/properties").propertyNames())
			.containsExactly("first_name", "years");
		assertThat(this.tools.call("named", "{'in': {'forename': 'a', 'years': 3}}"))
			.isEqualTo(new Named("a", 3, null));
		this.tools.refusal("named", "{'in': {'first_name': 'a', 'years': 3, 'role': 'admin'}}")
			.contains("in.role: is unknown");
		this.tools.refusal("named", "{'in': {'first_name': 'a', 'forename': 'b', 'years': 3}}").contains("twice");
	}

	@Test
	void aBeansPropertiesKeepTheirInitialValuesUnlessRequired() {
		JsonNode bean = this.tools.schema("bean").at("/properties/settings");
		assertThat(bean.get("properties").propertyNames()).containsExactly("size", "name");
		assertThat(bean.get("required")).isEqualTo(json("['name']"));
		assertThat(this.tools.call("bean", "{'settings': {'name': 'a', 'size': null, 'more': '4'}}"))
			.isEqualTo("a 20 {more=4}");
	}

	@Test
	void aBuilderMakesItsBean() {
		assertThat(this.tools.schema("built").at("/properties/value/properties"))
			.isEqualTo(json("{'count': {'type': 'integer', 'description': 'How many', 'default': 2}}"));
		assertThat(this.tools.call("built", "{'value': {}}")).isEqualTo(2);
	}

	@Test
	void aValueObjectHasTheShapeOfWhatItIsMadeFrom() {
		assertThat(this.tools.schema("sku").at("/properties/skus/items")).isEqualTo(json("{'type': 'string'}"));
		assertThat(this.tools.call("sku", "{'skus': ['A-1']}")).isEqualTo(List.of(new Sku("A-1")));
		this.tools.refusal("sku", "{'skus': ['A-1', 'b']}").contains("skus[1]: must be a valid Sku");
	}

	@Test
	void unwrappedPropertiesStandBesideTheOthers() {
		assertThat(this.tools.schema("unwrapped").get("properties").propertyNames()).containsExactly("label", "at_x",
				"count");
		assertThat(this.tools.call("unwrapped", "{'label': 'a', 'at_x': 1, 'count': 2}"))
			.isEqualTo(List.of(new Marker("a", new Point(1)), 2));
		this.tools.refusal("unwrapped", "{'count': 2}").contains("label: is required", "at_x: is required");
	}

	@Test
	void allowedValuesAreTypedAndApplyToItems() {
		JsonNode properties = this.tools.schema("allowed").get("properties");
		assertThat(properties.get("size")).isEqualTo(json("{'type': 'integer', 'enum': [10, 20], 'default': 10}"));
		assertThat(properties.at("/states/items/enum")).isEqualTo(json("['OPEN']"));
		assertThat(this.tools.call("allowed", "{'size': 20.0, 'states': ['open']}")).isEqualTo("20 [OPEN]");
		this.tools.refusal("allowed", "{'size': 15, 'states': ['on-hold']}")
			.contains("size: must be one of 10, 20", "states[0]: must be \"OPEN\"");
	}

	enum Level {

		LOW, HIGH;

		@JsonValue
		int code() {
			return (ordinal() + 1) * 10;
		}

	}

	enum State {

		@JsonProperty("on-hold")
		@JsonAlias("paused")
		HELD, OPEN

	}

	record Point(int x) {
	}

	record Tree(@ToolParam(defaultValue = "[]") List<Tree> children) {
	}

	record Page<T>(List<T> items) {
	}

	record Named(@JsonProperty("first_name") @JsonAlias("forename") String firstName,
			@ToolParam(name = "years") int age, @JsonIgnore String role) {
	}

	record Marker(String label, @JsonUnwrapped(prefix = "at_") Point point) {
	}

	record Sku(@JsonValue String code) {

		@JsonCreator
		Sku {
			if (!code.contains("-")) {
				throw new IllegalArgumentException();
			}
		}

	}

	static class Settings {

		public int size = 20;

		@JsonProperty(required = true)
		private String name;

		@JsonAnySetter
		private final Map<String, Integer> others = new TreeMap<>();

		public String getComputed() {
			return "read only";
		}

	}

	@JsonDeserialize(builder = Built.Builder.class)
	static final class Built {

		@ToolParam(description = "How many", defaultValue = "2")
		private final int count;

		private Built(int count) {
			this.count = count;
		}

		@JsonPOJOBuilder(withPrefix = "")
		static class Builder {

			private int count;

			public Builder count(int count) {
				this.count = count;
				return this;
			}

			public Built build() {
				return new Built(this.count);
			}

		}

	}

	static class Base<T> {

		public Object inherited(Page<T> page) {
			return page;
		}

	}

	static class Tools extends Base<Point> {

		public void simple(long a, BigDecimal b, LocalDate c, Set<UUID> d, Map<String, boolean[]> e,
				List<@Nullable String> f, Optional<String> g, @ToolParam(defaultValue = "5") int h) {
		}

		public Object enums(Level level, State state) {
			return level + " " + state;
		}

		public Object shared(Tree tree, Point from, Point to) {
			return tree;
		}

		public Object named(@ToolParam(name = "in") Named named) {
			return named;
		}

		public Object bean(Settings settings) {
			return settings.name + " " + settings.size + " " + settings.others;
		}

		public Object built(Built value) {
			return value.count;
		}

		public Object sku(List<Sku> skus) {
			return skus;
		}

		public Object unwrapped(@ToolParam(unwrap = true) Marker marker, int count) {
			return List.of(marker, count);
		}

		public Object allowed(@ToolParam(allowed = { "10", "20" }, defaultValue = "10") int size,
				@ToolParam(allowed = "OPEN") List<State> states) {
			return size + " " + states;
		}

	}

}
