package dev.toolcall.tool;

import java.time.Duration;
import java.util.function.UnaryOperator;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.NullSource;
import org.junit.jupiter.params.provider.ValueSource;
import tools.jackson.databind.json.JsonMapper;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatExceptionOfType;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

class ToolFunctionBuilderTests {

	private final ToolFunction typed = echo("book").description("Book a table")
		.parameter(ToolParameter.integer("seats").description("How many").allowed(2, 4))
		.parameter(ToolParameter.any("table").allowed(7, "window", true).optional())
		.parameter(
				ToolParameter
					.array("guests",
							ToolParameter.object("guest", ToolParameter.string("name"),
									ToolParameter.bool("child").optional()))
					.optional())
		.build();

	@Test
	void typedParametersMakeTheSchema() {
		assertThat(this.typed.definition().description()).isEqualTo("Book a table");
		assertThat(this.typed.definition().parameters()).isEqualTo(JsonMapper.shared()
			.readTree(
					"""
							{"type": "object", "required": ["seats"], "additionalProperties": false, "properties": {
							 "seats": {"type": "integer", "description": "How many", "enum": [2, 4]},
							 "table": {"type": ["integer", "string", "boolean"], "enum": [7, "window", true]},
							 "guests": {"type": "array", "items": {"type": "object", "required": ["name"], "additionalProperties": false,
							  "properties": {"name": {"type": "string"}, "child": {"type": "boolean"}}}}}}"""));
	}

	@Test
	void typedParametersAreBoundByTheSameRules() {
		assertThat(invoke(this.typed, "{\"seats\": \"2\", \"table\": \"WINDOW\", \"guests\": null}").content())
			.isEqualTo("{\"seats\":2,\"table\":\"window\"}");
		assertThat(invoke(this.typed, "{\"table\": 8, \"dog\": true}").error().message()).contains("seats: is required",
				"table: must be one of 7, \"window\", true", "dog: is unknown");
	}

	@Test
	void aToolWithNoParametersTakesNone() {
		ToolFunction tool = echo("ping").build();
		assertThat(invoke(tool, "").content()).isEqualTo("{}");
		assertThat(invoke(tool, "{\"a\": 1}").error().type()).isEqualTo(ToolError.Type.VALIDATION_ERROR);
	}

	@ParameterizedTest
	@NullSource
	@ValueSource(strings = { "", " ", "get weather", "math.sum", "vær",
			"a_name_that_is_longer_than_the_sixty_four_characters_that_are_allowed" })
	void aNameThatProvidersRefuseIsRefused(String name) {
		assertThatExceptionOfType(ToolDefinitionException.class).isThrownBy(() -> echo(name).build())
			.withMessageContaining("providers refuse this name");
	}

	@Test
	void aWrongDefinitionIsRefusedWhenItIsBuilt() {
		assertRefused((tool) -> ToolFunction.builder("wrong"), "no handler");
		assertRefused((tool) -> tool.timeout(Duration.ZERO), "timeout");
		assertRefused((tool) -> tool.schema("{}").parameter(ToolParameter.string("a")), "one or the other");
		assertRefused((tool) -> tool.parameter(ToolParameter.string(" ")), "a parameter has no name");
		assertRefused((tool) -> tool.parameter(ToolParameter.string("a")).parameter(ToolParameter.number("a")),
				"twice");
	}

	@Test
	void allowedValuesMustExistAndFitTheType() {
		assertThatIllegalArgumentException().isThrownBy(() -> ToolParameter.string("a").allowed())
			.withMessageContaining("empty");
		assertThatIllegalArgumentException().isThrownBy(() -> ToolParameter.integer("a").allowed(1, "two"))
			.withMessageContaining("ToolParameter.any");
	}

	@Test
	void aChangedCopyLeavesTheOriginalAlone() {
		ToolFunction copy = this.typed.mutate().approval(true).parameter(ToolParameter.string("note")).build();
		assertThat(copy.approval()).isTrue();
		assertThat(copy.definition().parameters().get("properties").has("note")).isTrue();
		assertThat(this.typed.approval()).isFalse();
		assertThat(invoke(this.typed, "{\"seats\": 2}").success()).isTrue();
	}

	private static void assertRefused(UnaryOperator<ToolFunction.Builder> change, String cause) {
		assertThatExceptionOfType(ToolDefinitionException.class).isThrownBy(() -> change.apply(echo("wrong")).build())
			.withMessageStartingWith("Tool 'wrong'")
			.withMessageContaining(cause);
	}

	private static ToolFunction.Builder echo(String name) {
		return ToolFunction.builder(name).handler((arguments, context) -> arguments);
	}

	private static ToolResult invoke(ToolFunction tool, String arguments) {
		ToolRegistry registry = ToolRegistry.create();
		registry.register(tool);
		return registry.invoke(tool.name(), arguments);
	}

}
