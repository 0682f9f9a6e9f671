package dev.toolcall.model.http;

/**
 * Supplies a short-lived token, such as one from Microsoft Entra ID, or a key for each
 * tenant, to be sent in place of the key. A bean of this type is used by the model that
 * the top-level properties describe, or by a named model whose {@code token-supplier} it
 * is.
 */
@FunctionalInterface
public interface BearerTokenSupplier {

	/**
	 * Get the token for one request. This is called for every attempt, on a thread that
	 * may block, with the caller's security context and thread-locals.
	 * @return the token, without the word {@code Bearer}
	 */
	String token();

}
