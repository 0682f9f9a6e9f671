package dev.toolcall.model;

import dev.toolcall.Internal;

/**
 * A provider that checks calls itself found the model's wrong, and sent an error in place
 * of the reply. The mistake is the model's, which may do better when it is told.
 */
@Internal
public final class RejectedCallException extends ModelException {

	private final String objection;

	private final String generation;

	public RejectedCallException(ModelException failure, String objection, String generation) {
		super(failure.reason(), String.valueOf(failure.getMessage()), failure.status(), failure.requestId(), null);
		this.objection = objection;
		this.generation = generation;
	}

	/** Return whether the model wrote words, and no call, where a call was forced. */
	public boolean isAboutWords() {
		return this.objection.contains("did not call");
	}

	/** Return what the provider found wrong. */
	public String objection() {
		return this.objection;
	}

	/** Return what the model wrote, as far as the provider told. */
	public String generation() {
		return this.generation;
	}

}
