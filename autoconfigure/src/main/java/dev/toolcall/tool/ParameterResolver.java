package dev.toolcall.tool;

import dev.toolcall.Internal;
import org.jspecify.annotations.Nullable;

import org.springframework.core.MethodParameter;

/**
 * Fills a parameter of a tool's method from its caller. The model neither sees nor sets
 * such a parameter. Those in {@code spring.factories} serve where there are no beans: in
 * a registry with no application, and while an application starts.
 */
@Internal
public interface ParameterResolver {

	/**
	 * Return whether this resolver fills a parameter.
	 * @param parameter the parameter, with the annotations of all its declarations
	 * @return whether it is the caller's
	 */
	boolean supports(MethodParameter parameter);

	/**
	 * Return the value. This is called with the caller's thread-locals, and may block.
	 * @param parameter a supported parameter
	 * @return its value
	 * @throws Exception if it needs a value and has none, so that the tool must not run
	 */
	@Nullable Object resolve(MethodParameter parameter) throws Exception;

}
