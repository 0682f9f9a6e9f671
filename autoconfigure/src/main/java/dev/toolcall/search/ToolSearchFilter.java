package dev.toolcall.search;

import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;

import dev.toolcall.Internal;
import dev.toolcall.tool.OnDemandGroupFilter;
import dev.toolcall.tool.RunFilter;
import dev.toolcall.tool.ToolFunction;
import dev.toolcall.tool.ToolRegistry;
import org.jspecify.annotations.Nullable;

import org.springframework.core.Ordered;
import org.springframework.util.Assert;

/**
 * Shows {@code search_tools}, the pinned tools and what has been found, in place of more
 * tools than a provider takes.
 */
@Internal
public final class ToolSearchFilter implements RunFilter, Ordered {

	/** The most tools that providers take in one request. */
	public static final int MAX_TOOLS = 128;

	private static final String NAME = "search_tools";

	private static final String SPARE_NAME = "toolcall_search_tools";

	private final Settings settings;

	/** Made at start-up, since compiling a schema reads files. Empty with no search. */
	private final Map<String, SearchTool> searchTools = new HashMap<>();

	/**
	 * Create the filter.
	 * @param settings when to search, and for how much
	 * @param registry the application's tools
	 * @param search the search, or {@code null} if there is none
	 */
	public ToolSearchFilter(Settings settings, ToolRegistry registry, @Nullable ToolSearch search) {
		this.settings = settings;
		if (search != null) {
			List.of(NAME, SPARE_NAME)
				.forEach((name) -> this.searchTools.put(name, new SearchTool(name, scoped(search, registry))));
		}
	}

	@Override
	public List<ToolFunction> filter(List<ToolFunction> tools, Context context) {
		Boolean enabled = this.settings.enabled();
		if (tools.isEmpty() || !((enabled != null) ? enabled : tools.size() > MAX_TOOLS)) {
			return tools;
		}
		Map<String, ToolFunction> byName = new HashMap<>();
		tools.forEach((tool) -> byName.put(tool.name(), tool));
		SearchTool searchTool = this.searchTools.get(byName.containsKey(NAME) ? SPARE_NAME : NAME);
		if (searchTool == null) {
			throw noSearch(tools.size());
		}
		Set<ToolFunction> shown = pinned(tools, context);
		int limit = Math.min(this.settings.maxResults(), MAX_TOOLS - 1 - shown.size());
		// In order of need. The last search's hits must fit,
		// since the model was promised them.
		List<ToolFunction> found = named(context.state().get(SearchTool.FOUND), byName);
		fill(shown, found.stream().limit(limit).toList());
		fill(shown, tools.stream().filter(ToolFunction::auxiliary).toList());
		List<ToolFunction> requested = named(context.requested(), byName);
		// An arbitrary part of a list that is too long
		// would only crowd out what is found.
		fill(shown, (shown.size() + requested.size() < MAX_TOOLS) ? requested : List.of());
		List<String> opened = context.state().get(OnDemandGroupFilter.ENABLED_GROUPS);
		fill(shown, tools.stream().filter((tool) -> isIn(tool, opened)).toList());
		fill(shown, found);
		List<ToolFunction> offered = new ArrayList<>(shown);
		offered.add(searchTool.over(tools, limit));
		return offered;
	}

	private Set<ToolFunction> pinned(List<ToolFunction> tools, Context context) {
		Set<String> pins = this.settings.pinned();
		String forced = context.toolChoice().name();
		Set<ToolFunction> pinned = new LinkedHashSet<>();
		for (ToolFunction tool : tools) {
			if (pins.contains(tool.name()) || isIn(tool, pins) || tool.name().equals(forced)) {
				pinned.add(tool);
			}
		}
		Assert.state(pinned.size() <= MAX_TOOLS - 2,
				() -> "toolcall.tools.search.pinned covers " + pinned.size() + " tools, which leaves no room for what "
						+ "a search finds: providers take " + MAX_TOOLS + ". Pin at most " + (MAX_TOOLS - 2) + ".");
		return pinned;
	}

	private static List<ToolFunction> named(Collection<String> names, Map<String, ToolFunction> byName) {
		return names.stream().map(byName::get).filter(Objects::nonNull).toList();
	}

	private static boolean isIn(ToolFunction tool, Collection<String> groups) {
		ToolFunction.Group group = tool.group();
		return group != null && groups.contains(group.name());
	}

	/** Add tools while there is room beside the search tool. */
	private static void fill(Set<ToolFunction> shown, List<ToolFunction> tools) {
		for (ToolFunction tool : tools) {
			if (shown.size() < MAX_TOOLS - 1) {
				shown.add(tool);
			}
		}
	}

	private static ScopedToolSearch scoped(ToolSearch search, ToolRegistry registry) {
		return (search instanceof ScopedToolSearch scoped) ? scoped : new NarrowingSearch(search, registry);
	}

	private static IllegalStateException noSearch(int count) {
		String cause = (count > MAX_TOOLS) ? count + " tools are on offer and providers take at most " + MAX_TOOLS
				: "toolcall.tools.search.enabled is true";
		return new IllegalStateException(cause
				+ ", but tool search needs Lucene's analyzers, which are not on the class path. Add "
				+ "org.apache.lucene:lucene-analysis-common (it brings lucene-core), declare a ToolSearch bean, "
				+ "or offer fewer tools.");
	}

	@Override
	public Stage stage() {
		return Stage.REVEAL;
	}

	@Override
	public boolean blocking() {
		return false;
	}

	/** Last, so that it counts what would really be sent. */
	@Override
	public int getOrder() {
		return Ordered.LOWEST_PRECEDENCE;
	}

	/**
	 * When to search, and for how much.
	 *
	 * @param enabled whether to search, or {@code null} for when there are too many tools
	 * @param maxResults the most tools that one search finds
	 * @param pinned the tools and groups that are always shown
	 */
	public record Settings(@Nullable Boolean enabled, int maxResults, Set<String> pinned) {
	}

}
