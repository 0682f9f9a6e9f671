package dev.toolcall.search;

import java.util.List;

import dev.toolcall.model.ToolDefinition;

/**
 * Finds tools by what they do. Declare a bean of this type to replace the built-in
 * search, for instance with embeddings. It may block, and need not know who is asking:
 * tools that a run may not use are taken out of its answer.
 *
 * @see ScopedToolSearch
 */
@FunctionalInterface
public interface ToolSearch {

	/**
	 * Search the enabled tools.
	 * @param query plain text, in any language
	 * @param limit the most tools to return
	 * @return the tools that match, best first
	 */
	List<ToolDefinition> search(String query, int limit);

}
