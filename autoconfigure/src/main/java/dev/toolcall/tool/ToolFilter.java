package dev.toolcall.tool;

import java.util.List;
import java.util.Set;

import dev.toolcall.model.ToolChoice;

/**
 * Decides, before each turn, which tools are on offer. A call to any other is treated as
 * unknown. Any bean of this type takes part, by {@link #stage()} and then by its order.
 */
@FunctionalInterface
public interface ToolFilter {

	/**
	 * Choose this turn's tools. An exception ends the run.
	 * @param tools the tools so far, unmodifiable
	 * @param context the run
	 * @return the tools to pass on: the same list if nothing changes
	 */
	List<ToolFunction> filter(List<ToolFunction> tools, Context context);

	/** Return when this filter runs. */
	default Stage stage() {
		return Stage.SELECT;
	}

	/**
	 * Whether this filter may block or read the caller's thread-locals. If so, it is
	 * called off the event loop, with the caller's context.
	 * @return {@code false} to save the change of thread
	 */
	default boolean blocking() {
		return true;
	}

	/**
	 * For a filter that is not {@link #blocking()} as a rule: whether it would be with
	 * these tools. If so, the turn's filters start again off the event loop.
	 * @param tools the tools that it is about to be given
	 * @return {@code true} to ask for the change of thread
	 */
	default boolean blocksOn(List<ToolFunction> tools) {
		return false;
	}

	/**
	 * The stages of filtering, in order.
	 */
	enum Stage {

		/** The application's own choice of tools. */
		SELECT,

		/** Takes away what the caller may not use. */
		GUARD,

		/** Hides permitted tools until the model asks for them. */
		REVEAL

	}

	/**
	 * What a filter knows of the run.
	 */
	interface Context extends RunContext {

		/** Return the tools and groups that the request names, or that it resumes. */
		Set<String> requested();

		/** Return the request's tool choice. */
		ToolChoice toolChoice();

	}

}
