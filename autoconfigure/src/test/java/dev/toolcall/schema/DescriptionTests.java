package dev.toolcall.schema;

import java.util.List;

import com.fasterxml.jackson.annotation.JsonClassDescription;
import com.fasterxml.jackson.annotation.JsonPropertyDescription;
import dev.toolcall.model.ToolDefinition;
import dev.toolcall.tool.Tool;
import dev.toolcall.tool.ToolParam;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.Test;
import tools.jackson.databind.JsonNode;

import static org.assertj.core.api.Assertions.assertThat;

class DescriptionTests {

	private final Fixture tools = Fixture.of(new Tools());

	@Test
	void tagsHtmlAndEntitiesBecomePlainText() {
		assertThat(description("marked")).isEqualTo("""
				Take a List<String> of at most 7 names, as Tools.marked and this say: a < b && c ≥ 5 °C, {"a": {}}.

				Then:

				- one
				- two""");
	}

	@Test
	void overloadsAndGenericParametersKeepTheirOwnText() {
		assertThat(this.tools.schema("marked").findValuesAsString("description"))
			.containsExactly("the names, over two lines", "the grid");
	}

	@Test
	void textIsInheritedThroughAGenericInterface() {
		assertThat(description("save")).isEqualTo("Save a thing. It is kept for a year.");
		assertThat(this.tools.schema("save").at("/properties/text/description").asString()).isEqualTo("the thing");
	}

	@Test
	void annotationsComeBeforeJavadoc() {
		assertThat(description("annotated")).isEqualTo("From the annotation");
		assertThat(this.tools.schema("annotated").findValuesAsString("description")).containsExactly("Said here",
				"A place", "By Jackson", "the postal code");
	}

	@Test
	void beansAreDescribedByFieldsGettersAndSuperclasses() {
		JsonNode bean = this.tools.schema("bean").at("/properties/customer");
		assertThat(bean.get("description").asString()).isEqualTo("Someone who buys.");
		assertThat(bean.at("/properties/id/description").asString()).isEqualTo("The key.");
		assertThat(bean.at("/properties/name/description").asString()).isEqualTo("the full name");
	}

	@Test
	void placeholdersResolveAndUnknownOnesInJavadocStay() {
		assertThat(description("placeholders")).isEqualTo("Runs on " + System.getProperty("java.version") + ".");
		assertThat(this.tools.schema("placeholders").findValuesAsString("description")).containsExactly("In EUR",
				"such as ${name}");
	}

	private String description(String tool) {
		return this.tools.registry()
			.definitions()
			.stream()
			.filter((definition) -> definition.name().equals(tool))
			.map(ToolDefinition::description)
			.findFirst()
			.orElseThrow();
	}

	interface Store<T> {

		/**
		 * Save a thing.
		 * @param thing the thing
		 */
		void save(T thing);

	}

	static class Tools implements Store<String> {

		static final int MAX = 7;

		/**
		 * Take a {@code List<String>} of at most {@value #MAX} <b>names</b>, as
		 * {@link Tools#marked} and {@link #marked(int) this} say: a &lt; b &amp;&amp; c
		 * &ge; 5&nbsp;&deg;C, {@code {"a": {}}}.
		 * <p>
		 * Then:
		 * <ul>
		 * <li>one</li>
		 * <li>two</li>
		 * </ul>
		 * @param names the names, over two lines
		 * @param grid the grid
		 * @param <T> any text
		 * @throws IllegalStateException never
		 */
		public <T extends CharSequence> void marked(@Nullable List<T> names, int[]... grid) {
		}

		/**
		 * Another.
		 * @param names a count
		 */
		void marked(int names) {
		}

		/** {@inheritDoc} It is kept for a year. */
		@Override
		public void save(String text) {
		}

		/**
		 * From Javadoc.
		 * @param text not this
		 */
		@Tool("From the annotation")
		public void annotated(@ToolParam("Said here") String text, Place place) {
		}

		public void bean(Customer customer) {
		}

		/**
		 * Runs on ${java.version}.
		 * @param template such as ${name}
		 */
		public void placeholders(@ToolParam("In ${shop.currency:EUR}") int price, String template) {
		}

	}

	/**
	 * Not this.
	 *
	 * @param city not this
	 * @param zip the postal code
	 */
	@JsonClassDescription("A place")
	record Place(@JsonPropertyDescription("By Jackson") String city, String zip) {
	}

	static class Entity {

		/** The key. */
		public long id;

	}

	/** Someone who buys. */
	static class Customer extends Entity {

		private String name;

		/**
		 * @return the full name
		 */
		public String getName() {
			return this.name;
		}

		public void setName(String name) {
			this.name = name;
		}

	}

}
