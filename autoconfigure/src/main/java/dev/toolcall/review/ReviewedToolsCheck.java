package dev.toolcall.review;

import dev.toolcall.Internal;
import dev.toolcall.tool.ToolDefinitionException;
import dev.toolcall.tool.ToolFunction;
import dev.toolcall.tool.ToolRegistry;
import org.jspecify.annotations.Nullable;

import org.springframework.beans.factory.SmartInitializingSingleton;

/**
 * Stops start-up if a tool's calls could not be reviewed.
 */
@Internal
public final class ReviewedToolsCheck implements SmartInitializingSingleton {

	private final ToolRegistry registry;

	private final @Nullable ReviewRules rules;

	/**
	 * Create a check.
	 * @param rules the rules, or {@code null} without Spring Security
	 */
	public ReviewedToolsCheck(ToolRegistry registry, @Nullable ReviewRules rules) {
		this.registry = registry;
		this.rules = rules;
	}

	@Override
	public void afterSingletonsInstantiated() {
		this.registry.registered().stream().filter(ToolFunction::isReviewed).forEach(this::check);
	}

	private void check(ToolFunction tool) {
		if (this.rules == null) {
			throw ToolDefinitionException.of(tool,
					"a review needs Spring Security, to know who is who. Add spring-boot-starter-security.", null);
		}
		this.rules.check(tool);
	}

}
