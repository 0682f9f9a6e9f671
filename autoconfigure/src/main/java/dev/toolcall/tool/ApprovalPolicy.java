package dev.toolcall.tool;

/**
 * Makes some calls wait for a person, such as refunds over a sum. Any bean of this type
 * takes part. It adds to {@link Tool#approval()}, and cannot waive it.
 */
@FunctionalInterface
public interface ApprovalPolicy {

	/**
	 * Decide on one call whose arguments have passed their checks. This may block. If it
	 * throws, the call fails and the tool does not run.
	 * @param invocation the call
	 * @return whether a person must approve it
	 */
	boolean requiresApproval(ToolInvocation invocation);

}
