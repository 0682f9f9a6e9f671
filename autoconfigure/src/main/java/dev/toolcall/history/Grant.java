package dev.toolcall.history;

import java.util.Map;
import java.util.Set;

import dev.toolcall.Internal;
import org.jspecify.annotations.Nullable;

/**
 * What a run may do. It is stored when the run begins, and whatever continues the run
 * works under it.
 *
 * @param guest who asked, or {@code null} if the conversation's owner did
 * @param tools the tools that it may use
 * @param system its system prompt
 * @param context its context values
 * @param unkept the keys of the context values that were left out when it was stored
 * @param namedModel which of the application's named models it asks, if any
 * @param model the model that it named
 * @param options its options
 */
@Internal
public record Grant(@Nullable Guest guest, Tools tools, @Nullable String system, Map<String, Object> context,
		Set<String> unkept, @Nullable String namedModel, @Nullable String model, Map<String, Object> options) {

	/** Return the part that may go into the log, from which nothing is ever erased. */
	Grant withoutContext() {
		return new Grant(this.guest, this.tools, this.system, Map.of(), Set.of(), this.namedModel, this.model,
				KeptValues.plainOnly(this.options));
	}

	/**
	 * Someone who is in another's conversation.
	 *
	 * @param name their name, or {@code null} if they are not signed in
	 */
	public record Guest(@Nullable String name) {

	}

	/**
	 * The tools of a grant.
	 *
	 * @param names those that the request allowed, before any filter
	 * @param requested the tools and groups that the request named
	 * @param exact whether filters may add none, as when the goal is a call to one tool
	 */
	public record Tools(Set<String> names, Set<String> requested, boolean exact) {

		/** No tool at all. */
		public static final Tools NONE = new Tools(Set.of(), Set.of(), true);

	}

}
