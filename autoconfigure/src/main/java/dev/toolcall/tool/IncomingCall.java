package dev.toolcall.tool;

import java.util.List;

import dev.toolcall.Internal;
import dev.toolcall.model.ToolCall;
import org.jspecify.annotations.Nullable;

/**
 * One call, as the run that it belongs to hands it to a {@link ToolRunner}.
 */
@Internal
public interface IncomingCall {

	ToolCall call();

	/** Return the tool that the call names, if it is on offer at this moment. */
	@Nullable ToolFunction tool();

	/** Return the tools on offer, to tell a model that named another. */
	List<ToolFunction> offered();

	ToolContext context();

	/** Return whether a person has approved this call. */
	boolean approved();

	/** Called on the tool's thread just before it starts. May block; throw to stop it. */
	void starting();

	/** Return whether a second person has approved this call. */
	default boolean reviewed() {
		return false;
	}

	/** Return whether the model had read an outsider's text when it made this call. */
	default boolean afterUntrustedText() {
		return false;
	}

	/** Return whether its tool had to pass the filters to be on offer. */
	default boolean filtered() {
		return true;
	}

	/** Store the state of its conversation, if it has one. May block, or throw. */
	default void storeState() {
	}

}
