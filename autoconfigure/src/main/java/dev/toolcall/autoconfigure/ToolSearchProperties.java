package dev.toolcall.autoconfigure;

import java.util.Set;

import dev.toolcall.search.ToolSearchFilter;
import org.jspecify.annotations.Nullable;

import org.springframework.boot.context.properties.ConfigurationProperties;
import org.springframework.boot.context.properties.bind.DefaultValue;
import org.springframework.boot.context.properties.source.InvalidConfigurationPropertyValueException;

/**
 * Settings for tool search.
 *
 * @param enabled Whether the model searches for tools in place of being shown them all.
 * By default it does when more than 128 are on offer.
 * @param maxResults Most tools that one search finds.
 * @param pinned Names of the tools and groups that the model is shown without a search.
 */
@ConfigurationProperties("toolcall.tools.search")
record ToolSearchProperties(@Nullable Boolean enabled, @DefaultValue("5") int maxResults,
		@DefaultValue Set<String> pinned) {

	ToolSearchProperties {
		if (maxResults < 1 || maxResults >= ToolSearchFilter.MAX_TOOLS) {
			throw new InvalidConfigurationPropertyValueException("toolcall.tools.search.max-results", maxResults,
					"It must be from 1 to " + (ToolSearchFilter.MAX_TOOLS - 1) + ".");
		}
	}

}
