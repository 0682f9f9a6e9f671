package dev.toolcall.history;

import java.util.List;
import java.util.Map;

import org.jspecify.annotations.Nullable;

/**
 * What is stored beside a conversation's log: what outlives the window, and what must be
 * erased later.
 *
 * @param system the last system prompt that the owner's requests gave
 * @param instructions the system messages that the conversation began with
 * @param state the state of its tools and filters
 * @param run the run that has not ended, if there is one
 * @param prompt what is known about making its prompts
 */
record HeadState(@Nullable String system, List<String> instructions, Map<String, List<String>> state,
		@Nullable Unfinished run, PromptState prompt) {

	static final HeadState EMPTY = new HeadState(null, List.of(), Map.of(), null, PromptState.EMPTY);

	/**
	 * A run that can be continued.
	 *
	 * @param grant its grant
	 * @param since the log's size after its last message from the user. A later one is of
	 * another run, written by a release that knows no grants and so left this one behind.
	 * @param binding whether it must not go on without the grant, as its calls would run
	 * wrongly or its prompt would reach another provider
	 */
	record Unfinished(Grant grant, int since, boolean binding) {

	}

}
