package dev.toolcall.tool;

import java.time.Duration;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;

import dev.toolcall.Internal;
import org.jspecify.annotations.Nullable;

/**
 * Changes to tools that come from configuration. A name matches whatever its letter case,
 * dashes and underscores, since an environment variable keeps none of those.
 */
@Internal
public final class ToolOverrides {

	static final ToolOverrides NONE = new ToolOverrides(Map.of());

	private final Map<String, Change> exact;

	private final Map<String, Change> relaxed = new HashMap<>();

	public ToolOverrides(Map<String, Change> changes) {
		this.exact = Map.copyOf(changes);
		changes.forEach((name, change) -> this.relaxed.putIfAbsent(relax(name), change));
	}

	ToolFunction apply(ToolFunction tool) {
		if (this.exact.isEmpty()) {
			return tool;
		}
		Change change = this.exact.getOrDefault(tool.name(), this.relaxed.get(relax(tool.name())));
		return (change != null) ? change.apply(tool) : tool;
	}

	List<String> unmatched(Collection<ToolFunction> tools) {
		Set<String> known = tools.stream().map((tool) -> relax(tool.name())).collect(Collectors.toSet());
		return this.exact.keySet().stream().filter((name) -> !known.contains(relax(name))).sorted().toList();
	}

	private static String relax(String name) {
		return name.replace("_", "").replace("-", "").toLowerCase(Locale.ROOT);
	}

	/**
	 * What to change on one tool; {@code null} leaves a setting as it is.
	 *
	 * @param description the new description
	 * @param enabled whether the tool is on offer
	 * @param timeout how long a call may take
	 * @param approval whether each call waits for a person
	 */
	public record Change(@Nullable String description, @Nullable Boolean enabled, @Nullable Duration timeout,
			@Nullable Boolean approval) {

		private ToolFunction apply(ToolFunction tool) {
			ToolFunction.Builder builder = tool.mutate();
			if (this.description != null) {
				builder.description(this.description);
			}
			if (this.enabled != null) {
				builder.enabled(this.enabled);
			}
			if (this.timeout != null) {
				builder.timeout(this.timeout);
			}
			if (this.approval != null) {
				builder.approval(this.approval);
			}
			return builder.build();
		}

	}

}
