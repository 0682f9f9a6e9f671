package dev.toolcall.review;

import java.time.Instant;

import com.fasterxml.jackson.annotation.JsonProperty;
import org.jspecify.annotations.Nullable;

/**
 * A call that was put to a second person, as it was at one moment. Each change of its
 * state is published as an application event with the review as its payload.
 */
public final class Review {

	private final ReviewedCall call;

	private final Fate fate;

	Review(ReviewedCall call, Fate fate) {
		this.call = call;
		this.fate = fate;
	}

	/** Return the review's id. */
	@JsonProperty
	public String id() {
		return this.call.id();
	}

	/** Return the tool's name. */
	@JsonProperty
	public String tool() {
		return this.call.toolCall().name();
	}

	/** Return the arguments that are used, as the model wrote them. */
	@JsonProperty
	public String arguments() {
		return this.call.toolCall().arguments();
	}

	/** Return the name of whoever asked. */
	@JsonProperty
	public String requester() {
		return this.call.requester().name();
	}

	/** Return the id of the conversation that asked, if that was stored. */
	@JsonProperty
	public @Nullable String conversationId() {
		return this.call.scope().conversationId();
	}

	/** Return how far the review has come. */
	@JsonProperty
	public State state() {
		return this.fate.state();
	}

	/** Return the name of whoever approved, denied or withdrew it. */
	@JsonProperty
	public @Nullable String decidedBy() {
		return this.fate.decidedBy();
	}

	/** Return the reason for a denial or a withdrawal, if one was given. */
	@JsonProperty
	public @Nullable String reason() {
		return this.fate.reason();
	}

	/** Return when the call was made. */
	@JsonProperty
	public Instant createdAt() {
		return this.call.createdAt();
	}

	/** Return when it can no longer be decided. */
	@JsonProperty
	public Instant expiresAt() {
		return this.call.expiresAt();
	}

	/** Return when it was approved, denied or withdrawn. */
	@JsonProperty
	public @Nullable Instant decidedAt() {
		return this.fate.decidedAt();
	}

	/** Return when it reached its last state. */
	@JsonProperty
	public @Nullable Instant endedAt() {
		return this.fate.endedAt();
	}

	/** Return the text that the model gets of an approved call, once there is one. */
	@JsonProperty
	public @Nullable String result() {
		return this.fate.result();
	}

	ReviewedCall call() {
		return this.call;
	}

	Fate fate() {
		return this.fate;
	}

	@Override
	public String toString() {
		return "Review[" + id() + ", " + tool() + ", " + state() + "]";
	}

	/**
	 * The states of a review. All but the first two are final.
	 */
	public enum State {

		/** Nobody has decided yet. */
		WAITING,

		/** It was approved, and its call is under way. */
		RUNNING,

		/** Its call succeeded. */
		DONE,

		/** Its call failed, or its requester may no longer make it. */
		FAILED,

		/**
		 * Its call timed out or its node was lost, so it may have taken effect. If that
		 * node was only slow, it still records the result.
		 */
		OUTCOME_UNKNOWN,

		/** A reviewer refused it. */
		DENIED,

		/** Its requester took it back. */
		WITHDRAWN,

		/** Nobody decided in time. */
		EXPIRED

	}

}
