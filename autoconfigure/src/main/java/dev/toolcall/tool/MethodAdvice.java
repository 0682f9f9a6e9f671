package dev.toolcall.tool;

import dev.toolcall.Internal;
import dev.toolcall.tool.ToolFunction.BeanMethod;
import org.jspecify.annotations.Nullable;

/**
 * Stands round the call of a tool's method, as a proxy's advice would, whether or not the
 * object is a proxy.
 */
@Internal
public interface MethodAdvice {

	/** Return whether this advice takes part in calls of a method. */
	boolean supports(BeanMethod method);

	/**
	 * Make the call, or refuse it.
	 * @param target what is called
	 * @param arguments the method's arguments
	 * @param next makes the call, through the object's own proxies
	 * @return what the method is to have returned
	 * @throws Throwable what it is to have thrown
	 */
	@Nullable Object invoke(ToolTarget target, @Nullable Object[] arguments, Next next) throws Throwable;

	/**
	 * The rest of a call.
	 */
	@FunctionalInterface
	interface Next {

		@Nullable Object proceed(@Nullable Object[] arguments) throws Throwable;

	}

}
