package dev.toolcall.model;

import dev.toolcall.Internal;
import reactor.core.publisher.Flux;

/**
 * A language model: one request in, one reply's events out. A bean of this type replaces
 * the model that the {@code toolcall} properties describe.
 */
@FunctionalInterface
public interface ChatModel {

	/**
	 * Send one request, on subscription and without blocking. The last event is always
	 * {@link ModelEvent.Finished}; a reply that came whole may have no other. A failure
	 * is signalled as a {@link ModelException}.
	 * @param request what to send
	 * @return the reply's events
	 */
	Flux<ModelEvent> exchange(ModelRequest request);

	/**
	 * Describe this model, for metrics and traces.
	 * @return the description
	 */
	default ModelInfo info() {
		return ModelInfo.UNKNOWN;
	}

	/**
	 * Say which files this model takes, so that a run can refuse one before it stores it.
	 * @return the rules
	 */
	@Internal
	default MediaRules mediaRules() {
		return MediaRules.ANY;
	}

}
