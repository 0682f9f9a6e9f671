package dev.toolcall.search;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;

import dev.toolcall.model.ToolDefinition;
import dev.toolcall.tool.ToolRegistry;

/**
 * Makes a search that knows only the registry answer for the tools of one run.
 */
final class NarrowingSearch implements ScopedToolSearch {

	private static final int WIDENING = 4;

	private final ToolSearch search;

	private final ToolRegistry registry;

	NarrowingSearch(ToolSearch search, ToolRegistry registry) {
		this.search = search;
		this.registry = registry;
	}

	@Override
	public List<ToolDefinition> search(String query, int limit) {
		return this.search.search(query, limit);
	}

	@Override
	public List<ToolDefinition> search(String query, int limit, List<ToolDefinition> candidates) {
		Set<String> registered = names(this.registry.definitions());
		List<ToolDefinition> theirs = permitted(query, limit, names(candidates), registered.size());
		List<ToolDefinition> ours = byWords(query,
				candidates.stream().filter((tool) -> !registered.contains(tool.name())).toList());
		// The two rankings cannot be compared, so they take turns.
		List<ToolDefinition> merged = new ArrayList<>();
		for (int rank = 0; rank < limit; rank++) {
			theirs.stream().skip(rank).findFirst().ifPresent(merged::add);
			ours.stream().skip(rank).findFirst().ifPresent(merged::add);
		}
		return merged;
	}

	/** Ask for more until enough of the hits are permitted, or there are no more. */
	private List<ToolDefinition> permitted(String query, int limit, Set<String> names, int total) {
		int asked = limit;
		while (true) {
			List<ToolDefinition> hits = search(query, asked);
			List<ToolDefinition> permitted = hits.stream().filter((hit) -> names.contains(hit.name())).toList();
			if (permitted.size() >= limit || hits.size() < asked || asked >= total) {
				return permitted;
			}
			asked = Math.min(asked * WIDENING, total);
		}
	}

	/**
	 * Rank the request's own tools, with no need for Lucene, by the words that they hold.
	 */
	private static List<ToolDefinition> byWords(String query, List<ToolDefinition> tools) {
		List<String> words = Arrays.stream(query.toLowerCase(Locale.ROOT).split("[^\\p{L}\\p{M}\\p{N}]+", -1))
			.filter((word) -> !word.isEmpty())
			.distinct()
			.toList();
		return tools.stream()
			.map((tool) -> Map.entry(tool, matchedLetters(words, tool)))
			.filter((match) -> match.getValue() > 0)
			.sorted(Map.Entry.comparingByValue(Comparator.reverseOrder()))
			.map(Map.Entry::getKey)
			.toList();
	}

	private static int matchedLetters(List<String> words, ToolDefinition tool) {
		String text = String.join("\n", tool.name(), tool.description(), ToolText.ofParameters(tool.parameters()))
			.toLowerCase(Locale.ROOT);
		return words.stream().filter(text::contains).mapToInt(String::length).sum();
	}

	private static Set<String> names(List<ToolDefinition> tools) {
		return tools.stream().map(ToolDefinition::name).collect(Collectors.toSet());
	}

}
