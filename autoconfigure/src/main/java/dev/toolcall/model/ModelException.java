package dev.toolcall.model;

import org.jspecify.annotations.Nullable;

/**
 * A request to a model failed for good. The message never holds a key.
 */
public class ModelException extends RuntimeException {

	private final Reason reason;

	private final int status;

	private final @Nullable String requestId;

	/**
	 * Create an exception for a request that got no response.
	 * @param reason the kind of failure
	 * @param message what went wrong
	 */
	public ModelException(Reason reason, String message) {
		this(reason, message, 0, null, null);
	}

	/**
	 * Create an exception.
	 * @param reason the kind of failure
	 * @param message what went wrong, with the provider's own words
	 * @param status the HTTP status, or 0 if there was none
	 * @param requestId the provider's id for the request
	 * @param cause the cause
	 */
	public ModelException(Reason reason, String message, int status, @Nullable String requestId,
			@Nullable Throwable cause) {
		super(message, cause);
		this.reason = reason;
		this.status = status;
		this.requestId = requestId;
	}

	/** Return the kind of failure. */
	public Reason reason() {
		return this.reason;
	}

	/** Return the HTTP status, or 0 if there was none. */
	public int status() {
		return this.status;
	}

	/** Return the provider's id for the request, if it gave one. */
	public @Nullable String requestId() {
		return this.requestId;
	}

	/**
	 * The kinds of failure.
	 */
	public enum Reason {

		/** The application's settings cannot work. */
		CONFIGURATION,

		/** The key is missing or was refused. */
		AUTHENTICATION,

		/** The provider asks for fewer requests. */
		RATE_LIMITED,

		/** The account has no credit left. */
		QUOTA,

		/** The request does not fit the model's context. */
		CONTEXT_TOO_LONG,

		/** The provider reported another error, or sent what is no reply. */
		PROVIDER,

		/** The connection failed, stalled or ended early. */
		TRANSPORT

	}

}
