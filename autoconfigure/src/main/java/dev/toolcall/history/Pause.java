package dev.toolcall.history;

import java.util.Map;
import java.util.Set;

import dev.toolcall.Internal;
import org.jspecify.annotations.Nullable;

/**
 * What a run that waits for approval hands to the run that continues it. Values that are
 * not plain JSON are left out when it is stored.
 *
 * @param system its system prompt
 * @param tools the names of the tools that its request allowed
 * @param requested the tools and groups that its request named
 * @param context its context values
 * @param model the model that it named
 * @param options its options
 */
@Internal
public record Pause(@Nullable String system, Set<String> tools, Set<String> requested, Map<String, Object> context,
		@Nullable String model, Map<String, Object> options) {
}
