package dev.toolcall.model.anthropic;

import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.function.Function;

import dev.toolcall.model.StrictMode;
import dev.toolcall.model.ToolDefinition;
import dev.toolcall.model.dialect.SchemaDialect;
import dev.toolcall.model.dialect.StrictRules;
import dev.toolcall.model.dialect.StrictSchema;
import dev.toolcall.model.wire.Fragment;
import dev.toolcall.model.wire.Json;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ObjectNode;

/**
 * Writes a request's tools. Anthropic limits strict mode by request and not by tool, so
 * tools are strict in their order while the limits last.
 */
final class AnthropicTools {

	private static final int MAX_STRICT_TOOLS = 20;

	private static final int MAX_OPTIONAL = 24;

	private static final int MAX_UNIONS = 16;

	private static final StrictRules RULES = new StrictRules(
			(constraint) -> StrictRules.isPortable(constraint)
					|| (constraint.getKey().equals("minItems") && constraint.getValue().asInt(2) <= 1),
			false, false, (literal) -> true, false);

	private final Function<ToolDefinition, Fragment> plainEncoder = this::plain;

	private final Function<ToolDefinition, Strict> strictEncoder = this::strict;

	private final StrictMode mode;

	private final SchemaDialect dialect;

	AnthropicTools(StrictMode mode, SchemaDialect dialect) {
		this.mode = mode;
		this.dialect = dialect;
	}

	List<Fragment> encode(List<ToolDefinition> tools) {
		List<Fragment> items = new ArrayList<>(tools.size());
		int count = 0;
		int optional = 0;
		int unions = 0;
		for (ToolDefinition tool : tools) {
			if (this.mode != StrictMode.FALSE) {
				Strict strict = tool.memo().get(tool, this.strictEncoder);
				if (strict.obstacle() == null && count < MAX_STRICT_TOOLS
						&& optional + strict.optional() <= MAX_OPTIONAL && unions + strict.unions() <= MAX_UNIONS) {
					count++;
					optional += strict.optional();
					unions += strict.unions();
					items.add(strict.json());
					continue;
				}
				if (this.mode == StrictMode.TRUE) {
					throw StrictSchema.refusal(tool,
							Objects.requireNonNullElse(strict.obstacle(),
									"one request may have only " + MAX_STRICT_TOOLS + " strict tools, with "
											+ MAX_OPTIONAL + " optional and " + MAX_UNIONS + " union parameters"));
				}
			}
			items.add(tool.memo().get(tool, this.plainEncoder));
		}
		return items;
	}

	private Fragment plain(ToolDefinition tool) {
		return Fragment.of(describe(tool, Json.merge(Json.object().put("type", "object"), this.dialect.plain(tool))));
	}

	private Strict strict(ToolDefinition tool) {
		StrictSchema strict = this.dialect.strict(tool, RULES);
		return new Strict(Fragment.of(describe(tool, strict.schema()).put("strict", true)), strict.obstacle(),
				strict.optionalProperties(), strict.unionProperties());
	}

	private static ObjectNode describe(ToolDefinition tool, JsonNode schema) {
		ObjectNode node = Json.object().put("name", tool.name());
		if (!tool.description().isEmpty()) {
			node.put("description", tool.description());
		}
		return node.set("input_schema", schema);
	}

	private record Strict(Fragment json, @Nullable String obstacle, int optional, int unions) {
	}

}
