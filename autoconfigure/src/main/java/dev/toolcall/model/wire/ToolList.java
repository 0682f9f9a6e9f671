package dev.toolcall.model.wire;

import java.util.List;
import java.util.function.Function;

import dev.toolcall.Internal;
import dev.toolcall.model.ToolDefinition;
import org.jspecify.annotations.Nullable;

/**
 * Encodes a request's tools as one piece, and uses it again while they stay the same.
 */
@Internal
public final class ToolList {

	private final Function<List<ToolDefinition>, List<Fragment>> encoder;

	private volatile @Nullable Joined last;

	public ToolList(Function<List<ToolDefinition>, List<Fragment>> encoder) {
		this.encoder = encoder;
	}

	/** Return the tools' JSON, with commas between and no brackets around. */
	public Fragment encode(List<ToolDefinition> tools) {
		Joined joined = this.last;
		if (joined == null || !joined.holds(tools)) {
			joined = new Joined(List.copyOf(tools), Fragment.join(this.encoder.apply(tools)));
			this.last = joined;
		}
		return joined.json();
	}

	private record Joined(List<ToolDefinition> tools, Fragment json) {

		// Equal schemas may still differ in the order of their properties.
		@SuppressWarnings("ReferenceEquality")
		boolean holds(List<ToolDefinition> others) {
			if (others == this.tools) {
				return true;
			}
			int same = 0;
			for (ToolDefinition other : others) {
				if (same == this.tools.size() || this.tools.get(same++) != other) {
					return false;
				}
			}
			return same == this.tools.size();
		}

	}

}
