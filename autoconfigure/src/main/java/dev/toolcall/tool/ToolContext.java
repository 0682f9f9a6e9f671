package dev.toolcall.tool;

/**
 * What a tool knows of the call that it serves. Declare a parameter of this type: the
 * model neither sees nor sets it.
 */
public interface ToolContext extends RunContext {

	/** Return the provider's id for this call, which may repeat in other replies. */
	String callId();

	/** Return a key that no other call has, and that each attempt at this one shares. */
	String idempotencyKey();

}
