package dev.toolcall.interop;

import dev.toolcall.tool.ToolError;
import dev.toolcall.tool.ToolRegistry;
import dev.toolcall.tool.ToolResult;
import org.assertj.core.api.AbstractStringAssert;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.json.JsonMapper;

import static org.assertj.core.api.Assertions.assertThat;

/**
 * A registry, and short ways to ask it. JSON is written with single quotes.
 */
public record Calls(ToolRegistry registry) {

	public static Calls of(Object tools) {
		ToolRegistry registry = ToolRegistry.create();
		registry.registerPublicMethods(tools);
		return new Calls(registry);
	}

	public static JsonNode json(String text) {
		return JsonMapper.shared().readTree(quoted(text));
	}

	public static String quoted(String text) {
		return text.replace('\'', '"');
	}

	public JsonNode schema(String tool) {
		return this.registry.definitions()
			.stream()
			.filter((definition) -> definition.name().equals(tool))
			.findFirst()
			.orElseThrow()
			.parameters();
	}

	public Object call(String tool, String arguments) {
		ToolResult result = this.registry.invoke(tool, quoted(arguments));
		assertThat(result.error()).isNull();
		return result.value();
	}

	public AbstractStringAssert<?> refusal(String tool, String arguments) {
		return failure(tool, arguments, ToolError.Type.VALIDATION_ERROR);
	}

	public AbstractStringAssert<?> failure(String tool, String arguments, ToolError.Type type) {
		ToolResult result = this.registry.invoke(tool, quoted(arguments));
		assertThat(result.success()).as(result::content).isFalse();
		assertThat(result.error().type()).as(result::content).isEqualTo(type);
		return assertThat(result.error().message());
	}

}
