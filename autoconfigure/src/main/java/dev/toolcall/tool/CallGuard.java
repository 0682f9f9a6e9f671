package dev.toolcall.tool;

/**
 * Refuses calls that their caller may not make. Any bean of this type takes part. It is
 * asked before a call is put to a person, and again when an approved call is about to
 * run.
 */
@FunctionalInterface
public interface CallGuard {

	/**
	 * Decide on one call whose arguments have passed their checks. This is called with
	 * the caller's thread-locals, and may block. If it throws, the call fails and the
	 * tool does not run.
	 * @param invocation the call
	 * @return {@code false} to end the call as {@link ToolError.Type#PERMISSION_DENIED}
	 */
	boolean permits(ToolInvocation invocation);

}
