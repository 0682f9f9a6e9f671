package dev.toolcall.tool;

import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;

import dev.toolcall.Internal;
import dev.toolcall.model.ToolDefinition;
import org.jspecify.annotations.Nullable;

/**
 * An immutable set of tools with distinct names, sorted by name so that requests are the
 * same from turn to turn.
 */
@Internal
public final class ToolCatalog {

	/** No tools. */
	public static final ToolCatalog EMPTY = new ToolCatalog(List.of());

	private final List<ToolFunction> tools;

	private final List<ToolDefinition> definitions;

	private final Map<String, ToolFunction> byName = new HashMap<>();

	private final Map<String, List<ToolFunction>> byGroup = new HashMap<>();

	/**
	 * Create a catalog.
	 * @param tools the tools, in any order
	 * @throws ToolDefinitionException if two share a name
	 */
	public ToolCatalog(Collection<ToolFunction> tools) {
		List<ToolFunction> sorted = new ArrayList<>(tools.size());
		for (ToolFunction tool : tools) {
			ToolFunction other = this.byName.putIfAbsent(tool.name(), tool);
			if (other == null) {
				sorted.add(tool);
			}
			else if (other != tool) {
				throw ToolDefinitionException.clash(other, tool);
			}
		}
		sorted.sort(Comparator.comparing(ToolFunction::name));
		for (ToolFunction tool : sorted) {
			ToolFunction.Group group = tool.group();
			if (group != null) {
				this.byGroup.computeIfAbsent(group.name(), (name) -> new ArrayList<>()).add(tool);
			}
		}
		this.tools = Collections.unmodifiableList(sorted);
		this.definitions = List.copyOf(sorted.stream().map(ToolFunction::definition).toList());
	}

	public List<ToolFunction> tools() {
		return this.tools;
	}

	public List<ToolDefinition> definitions() {
		return this.definitions;
	}

	public Set<String> names() {
		return Collections.unmodifiableSet(this.byName.keySet());
	}

	public @Nullable ToolFunction find(String name) {
		return this.byName.get(name);
	}

	/** Return the tool of that name and the members of the group of that name. */
	public List<ToolFunction> select(String nameOrGroup) {
		List<ToolFunction> selected = new ArrayList<>(this.byGroup.getOrDefault(nameOrGroup, List.of()));
		ToolFunction named = find(nameOrGroup);
		if (named != null) {
			selected.add(named);
		}
		return selected;
	}

	/** Return a catalog of these tools and some more. */
	public ToolCatalog plus(Collection<ToolFunction> more) {
		if (more.isEmpty()) {
			return this;
		}
		List<ToolFunction> all = new ArrayList<>(this.tools);
		all.addAll(more);
		return new ToolCatalog(all);
	}

}
