package dev.toolcall.model;

import java.util.List;

import dev.toolcall.Internal;

/**
 * What was read from a reply beyond what {@link ModelReply} holds. It travels with the
 * reply's message as far as the run, and is neither stored nor sent back.
 *
 * @param reasoning the model's readable reasoning
 * @param citations the sources that the reply names
 * @param paused whether the provider stopped midway, and goes on when it is sent the
 * reply
 * @param promptFiltered whether a filter stopped the prompt, so that no model saw it
 * @param awaited the type of an item that waits for an answer which only another kind of
 * client can give, or an empty text
 */
@Internal
public record ReplyNotes(String reasoning, List<Citation> citations, boolean paused, boolean promptFiltered,
		String awaited) {

	/** Nothing to note. */
	public static final ReplyNotes NONE = new ReplyNotes("", List.of(), false, false, "");

}
