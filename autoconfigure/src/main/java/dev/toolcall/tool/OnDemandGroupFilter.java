package dev.toolcall.tool;

import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;

import dev.toolcall.Internal;
import dev.toolcall.tool.ToolFunction.Group;

import org.springframework.util.ConcurrentReferenceHashMap;

/**
 * Shows one {@code enable_} tool in place of each on-demand group, until the model calls
 * it.
 */
@Internal
public final class OnDemandGroupFilter implements RunFilter {

	/** The key in {@link ToolState} of the groups that the model has enabled. */
	public static final String ENABLED_GROUPS = "toolcall.groups";

	static final String PREFIX = "enable_";

	private final Map<Group, ToolFunction> switches = new ConcurrentReferenceHashMap<>();

	@Override
	public List<ToolFunction> filter(List<ToolFunction> tools, Context context) {
		if (!anyOnDemand(tools)) {
			return tools;
		}
		List<String> enabled = context.state().get(ENABLED_GROUPS);
		Set<String> requested = context.requested();
		List<ToolFunction> offered = new ArrayList<>();
		Set<String> closed = new LinkedHashSet<>();
		for (ToolFunction tool : tools) {
			Group group = tool.group();
			if (group == null || !group.onDemand() || enabled.contains(group.name()) || requested.contains(group.name())
					|| requested.contains(tool.name())) {
				offered.add(tool);
			}
			else if (closed.add(group.name())) {
				offered.add(this.switches.computeIfAbsent(group, OnDemandGroupFilter::switchFor));
			}
		}
		return offered;
	}

	private static boolean anyOnDemand(List<ToolFunction> tools) {
		for (ToolFunction tool : tools) {
			Group group = tool.group();
			if (group != null && group.onDemand()) {
				return true;
			}
		}
		return false;
	}

	private static ToolFunction switchFor(Group group) {
		String name = group.name();
		return ToolFunction.builder(PREFIX + name)
			.description(("Call this to get the '" + name + "' tools. " + group.description()).strip())
			.source("on-demand group '" + name + "'")
			.idempotent(true)
			.auxiliary()
			.handler((arguments, context) -> {
				context.state()
					.update(ENABLED_GROUPS,
							(names) -> Stream.concat(names.stream(), Stream.of(name)).distinct().toList());
				return "The '" + name + "' tools are now available.";
			})
			.build();
	}

	@Override
	public Stage stage() {
		return Stage.REVEAL;
	}

	@Override
	public boolean blocking() {
		return false;
	}

}
