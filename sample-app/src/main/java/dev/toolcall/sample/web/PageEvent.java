package dev.toolcall.sample.web;

import java.util.List;

import com.fasterxml.jackson.annotation.JsonProperty;
import dev.toolcall.conversation.PendingCall;

/**
 * What the page must know besides a run's own events, in the same form: JSON with a
 * {@code type}.
 */
sealed interface PageEvent {

	@JsonProperty
	default String type() {
		return getClass().getSimpleName();
	}

	/** The events that follow tell the conversation from its start. */
	record Connected() implements PageEvent {
	}

	/** A question began a run. */
	record Asked(String text) implements PageEvent {
	}

	/** An approval or a denial began a run. */
	record Decided(String pendingId, boolean approved) implements PageEvent {
	}

	/** The run failed. */
	record Failed(String message) implements PageEvent {
	}

	/** The run is over, however it ended. */
	record Idle(List<PendingCall> pendingCalls) implements PageEvent {
	}

}
