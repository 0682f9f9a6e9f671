package dev.toolcall.model.http;

/**
 * Supplies a short-lived token, such as one from Microsoft Entra ID, to be sent in place
 * of the key. A bean of this type is used by the model that the properties describe.
 */
@FunctionalInterface
public interface BearerTokenSupplier {

	/**
	 * Get the token for one request. This is called for every attempt, on a thread that
	 * may block.
	 * @return the token, without the word {@code Bearer}
	 */
	String token();

}
