package dev.toolcall.tool;

import java.time.Duration;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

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
		return names(tool).map((name) -> this.exact.getOrDefault(name, this.relaxed.get(relax(name))))
			.filter(Objects::nonNull)
			.findFirst()
			.map((change) -> change.apply(tool))
			.orElse(tool);
	}

	List<String> unmatched(Collection<ToolFunction> tools) {
		Set<String> known = tools.stream()
			.flatMap(ToolOverrides::names)
			.map(ToolOverrides::relax)
			.collect(Collectors.toSet());
		return this.exact.keySet().stream().filter((name) -> !known.contains(relax(name))).sorted().toList();
	}

	/**
	 * A Kotlin tool also answers to its compiled name, lest it lose an approval so set.
	 */
	private static Stream<String> names(ToolFunction tool) {
		ToolFunction.BeanMethod method = tool.method();
		String compiled = (method != null) ? method.method().getName() : "";
		return compiled.startsWith(tool.name() + "-") ? Stream.of(tool.name(), compiled) : Stream.of(tool.name());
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
	 * @param readOnly whether it changes nothing, and sends nothing outside
	 * @param untrusted whether its results hold an outsider's text
	 * @param reviewer who may approve its calls
	 * @param reviewWhen which calls need that
	 */
	public record Change(@Nullable String description, @Nullable Boolean enabled, @Nullable Duration timeout,
			@Nullable Boolean approval, @Nullable Boolean readOnly, @Nullable Boolean untrusted,
			@Nullable String reviewer, @Nullable String reviewWhen) {

		private ToolFunction apply(ToolFunction tool) {
			ToolFunction.Builder builder = tool.mutate();
			Optional.ofNullable(this.description).ifPresent(builder::description);
			Optional.ofNullable(this.enabled).ifPresent(builder::enabled);
			Optional.ofNullable(this.timeout).ifPresent(builder::timeout);
			Optional.ofNullable(this.approval).ifPresent(builder::approval);
			Optional.ofNullable(this.readOnly).ifPresent(builder::readOnly);
			Optional.ofNullable(this.untrusted).ifPresent(builder::untrusted);
			Optional.ofNullable(this.reviewer).ifPresent(builder::reviewer);
			Optional.ofNullable(this.reviewWhen).ifPresent(builder::reviewWhen);
			return builder.build();
		}

	}

}
