package dev.toolcall.chat;

import java.util.List;

import dev.toolcall.model.Message;
import dev.toolcall.model.ToolCall;
import dev.toolcall.model.ToolChoice;
import dev.toolcall.tool.ToolCatalog;
import dev.toolcall.tool.ToolFunction;
import dev.toolcall.tool.ToolResult;
import org.jspecify.annotations.Nullable;

/**
 * What one run is after, and so when it is done: an answer in words, or a call to one
 * tool.
 */
interface Goal {

	/** Return the tools that the goal brings, which no restriction takes away. */
	default List<ToolFunction> tools() {
		return List.of();
	}

	/** Return the tool that the model is to call, which must not be hidden from it. */
	default @Nullable String target() {
		return null;
	}

	/** Return the one tool that the run may use, if the goal allows no other. */
	default @Nullable String onlyTool() {
		return null;
	}

	/** Return those of the tools on offer that the model is shown. */
	default ToolCatalog narrow(ToolCatalog offered) {
		return offered;
	}

	/** Return the tool choice for a turn, given the one that the request makes. */
	default ToolChoice choice(ToolChoice requested, ToolCatalog offered) {
		return requested;
	}

	/** Return the call that a reply with this text and no calls stands for, if any. */
	default @Nullable ToolCall callMeantBy(String text) {
		return null;
	}

	/** Return what to tell a model that answered in words, or null if that will do. */
	default @Nullable Message objectTo() {
		return null;
	}

	/** Return what to add before a failed request is sent again, or null to give up. */
	default @Nullable Message recoverFrom(Throwable failure) {
		return null;
	}

	/** Return how the run ends if these calls end it, or null to ask again. */
	@Nullable Conclusion conclude(ReplyCalls calls);

	/**
	 * The end of a run that calls brought about.
	 *
	 * @param text its last words
	 * @param outcome the result that met the goal, if the goal was a call
	 */
	record Conclusion(String text, @Nullable ToolResult outcome) {

	}

}
