package dev.toolcall.tool;

import reactor.core.publisher.Mono;

/**
 * Wraps every tool call, retries included, and also those that fail their checks. Any
 * bean of this type takes part, the first in order outermost. It is called, and is given
 * the result, off the event loop.
 */
@FunctionalInterface
public interface ToolInterceptor {

	/**
	 * Wrap one call. A failure counts as the tool's own.
	 * @param invocation the call
	 * @param next runs the rest of the chain and the tool, once, when subscribed to
	 * @return the result of {@code next}, or one made by {@code invocation}
	 */
	Mono<ToolResult> intercept(ToolInvocation invocation, Mono<ToolResult> next);

}
