package dev.toolcall.search;

import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;

import dev.toolcall.model.ToolDefinition;
import dev.toolcall.tool.ToolFunction;
import dev.toolcall.tool.ToolState;
import tools.jackson.databind.node.ArrayNode;
import tools.jackson.databind.node.JsonNodeFactory;
import tools.jackson.databind.node.ObjectNode;

/**
 * The tool that a model searches with.
 */
final class SearchTool {

	/** The key in {@link ToolState} of the names that were found, the latest first. */
	static final String FOUND = "toolcall.search.found";

	private static final String DESCRIPTION = "Find more tools. Many tools exist that are not shown here: search "
			+ "before you conclude that something cannot be done. The tools that you find can be called afterwards.";

	private static final String SCHEMA = """
			{"type":"object","properties":{"query":{"type":"string","description":\
			"What the tool should do, in a few plain words, such as 'cancel an order'."}},\
			"required":["query"],"additionalProperties":false}""";

	/** The whole description comes with the tool itself, in the next turn. */
	private static final int SUMMARY_LENGTH = 200;

	private final ToolFunction template;

	private final ScopedToolSearch search;

	SearchTool(String name, ScopedToolSearch search) {
		this.search = search;
		this.template = ToolFunction.builder(name)
			.description(DESCRIPTION)
			.schema(SCHEMA)
			.source("tool search")
			.idempotent(true)
			.auxiliary()
			.handler((arguments, context) -> describe(List.of()))
			.build();
	}

	/** Return the tool for one turn, which can find these tools and no others. */
	ToolFunction over(List<ToolFunction> permitted, int limit) {
		return this.template.mutate().handler((arguments, context) -> {
			List<ToolDefinition> found = find(arguments.path("query").asString(), permitted, limit);
			context.state().update(FOUND, (earlier) -> remember(found, earlier));
			return describe(found);
		}).build();
	}

	private List<ToolDefinition> find(String query, List<ToolFunction> permitted, int limit) {
		List<ToolDefinition> candidates = permitted.stream().map(ToolFunction::definition).toList();
		Map<String, ToolDefinition> byName = candidates.stream()
			.collect(Collectors.toMap(ToolDefinition::name, Function.identity(), (first, second) -> first));
		// The search may be the application's: only the names in its answer are trusted.
		return this.search.search(query, limit, candidates)
			.stream()
			.map((hit) -> byName.get(hit.name()))
			.filter(Objects::nonNull)
			.distinct()
			.limit(limit)
			.toList();
	}

	private static List<String> remember(List<ToolDefinition> found, List<String> earlier) {
		return Stream.concat(found.stream().map(ToolDefinition::name), earlier.stream())
			.distinct()
			.limit(ToolSearchFilter.MAX_TOOLS)
			.toList();
	}

	private static ObjectNode describe(List<ToolDefinition> found) {
		ObjectNode result = JsonNodeFactory.instance.objectNode();
		ArrayNode tools = result.putArray("tools");
		found.forEach((tool) -> tools.addObject().put("name", tool.name()).put("description", summary(tool)));
		return result.put("note", found.isEmpty() ? "No tool matches. Try other words, or English ones."
				: "These tools can be called now. If none fits, search again with other words.");
	}

	private static String summary(ToolDefinition tool) {
		String text = tool.description();
		return (text.codePointCount(0, text.length()) <= SUMMARY_LENGTH) ? text
				: text.substring(0, text.offsetByCodePoints(0, SUMMARY_LENGTH)) + "...";
	}

}
