package dev.toolcall.tool;

import java.util.Collection;

import reactor.core.publisher.Mono;

/**
 * A source of tools, asked afresh before each turn. Any bean of this type takes part.
 */
@FunctionalInterface
public interface ToolSet {

	/**
	 * Return the tools that exist now. Return the same instances while nothing changes:
	 * building a tool compiles its schema.
	 * @return the tools
	 */
	Collection<ToolFunction> tools();

	/**
	 * Hold a run back until this set has loaded. It must bound its own wait.
	 * @return completes when the set may be asked
	 */
	default Mono<Void> ready() {
		return Mono.empty();
	}

	/**
	 * Whether a name that matches no tool now may do so later, as when a server is down.
	 * Such a name in an override or a request is not taken for a mistake.
	 * @param name the name of a tool or a group
	 * @return {@code true} if this set may yet supply it
	 */
	default boolean expects(String name) {
		return false;
	}

	/**
	 * Whether {@link #tools()} may block or read the caller's thread-locals. If so, it is
	 * called off the event loop, with the caller's context.
	 * @return {@code false} to save the change of thread
	 */
	default boolean blocking() {
		return true;
	}

}
