package dev.toolcall.history;

import java.util.List;
import java.util.Map;

import org.jspecify.annotations.Nullable;

/**
 * What outlives a conversation's message window.
 *
 * @param system the last system prompt that a request gave
 * @param instructions the system messages that the conversation began with
 * @param state the state of its tools and filters
 */
record HeadState(@Nullable String system, List<String> instructions, Map<String, List<String>> state) {

	static final HeadState EMPTY = new HeadState(null, List.of(), Map.of());

}
