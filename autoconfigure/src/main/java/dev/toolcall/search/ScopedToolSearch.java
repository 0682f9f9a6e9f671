package dev.toolcall.search;

import java.util.List;

import dev.toolcall.model.ToolDefinition;

/**
 * A {@link ToolSearch} that can rank any given tools. A run asks it once, for exactly the
 * tools that the run may use, those that came with the request included.
 */
public interface ScopedToolSearch extends ToolSearch {

	/**
	 * Search some tools.
	 * @param query plain text, in any language
	 * @param limit the most tools to return
	 * @param candidates the tools to choose from, which need not be registered
	 * @return the candidates that match, best first
	 */
	List<ToolDefinition> search(String query, int limit, List<ToolDefinition> candidates);

}
