package dev.toolcall.model.routing;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;

import dev.toolcall.model.ChatModel;
import dev.toolcall.model.MediaRules;
import dev.toolcall.model.ModelEvent;
import dev.toolcall.model.ModelException;
import dev.toolcall.model.ModelInfo;
import dev.toolcall.model.ModelRequest;
import dev.toolcall.model.RejectedCallException;
import dev.toolcall.model.ScriptMark;
import org.apache.commons.logging.Log;
import org.apache.commons.logging.LogFactory;
import reactor.core.publisher.Flux;

/**
 * One run's way through a model and its fallbacks. The run stays with the one that last
 * answered, so that it does not wait for the same failure at every turn.
 */
final class Route implements ChatModel {

	private static final Log logger = LogFactory.getLog(Route.class);

	private final List<Candidate> candidates;

	private volatile int current;

	private volatile int lastAsked;

	Route(List<Candidate> candidates) {
		this.candidates = candidates;
	}

	@Override
	public Flux<ModelEvent> exchange(ModelRequest request) {
		if (request.model() != null) {
			return this.candidates.get(0).model().exchange(request);
		}
		return Flux.deferContextual((context) -> new Walk(request, ScriptMark.in(context)).next());
	}

	@Override
	public ModelInfo info() {
		return this.candidates.get(0).model().info();
	}

	@Override
	public MediaRules mediaRules() {
		return this.candidates.get(0).model().mediaRules();
	}

	boolean lastAskedAFallback() {
		return this.lastAsked > 0;
	}

	/**
	 * A model that may be asked.
	 *
	 * @param label what a message calls it
	 * @param model the model, inside its interceptors
	 * @param health whether it keeps failing
	 */
	record Candidate(String label, ChatModel model, ModelHealth health) {
	}

	/**
	 * One request, put to one model after another.
	 */
	private final class Walk {

		private final ModelRequest request;

		private final ScriptMark script;

		private final List<Candidate> untried = new ArrayList<>(Route.this.candidates);

		private final List<ModelException> failures = new ArrayList<>(0);

		private volatile boolean emitted;

		Walk(ModelRequest request, ScriptMark script) {
			this.request = request;
			this.script = script;
			Collections.rotate(this.untried.subList(0, Route.this.current + 1), 1);
		}

		Flux<ModelEvent> next() {
			Candidate candidate = take();
			int position = Route.this.candidates.indexOf(candidate);
			Route.this.lastAsked = position;
			// Options are in one provider's words, and may hold what only it should see.
			ModelRequest sent = (position == 0) ? this.request : new ModelRequest(this.request.messages(),
					this.request.tools(), this.request.toolChoice(), null, Map.of(), this.request.stream());
			return Flux.defer(() -> candidate.model().exchange(sent)).doOnNext((event) -> {
				if (!this.emitted && (sent.stream() || event instanceof ModelEvent.Finished)) {
					this.emitted = true;
					Route.this.current = position;
				}
			}).onErrorResume(ModelException.class, (failure) -> after(candidate, failure));
		}

		// A model that rests is still better than none.
		private Candidate take() {
			for (int i = 0; i < this.untried.size(); i++) {
				if (this.untried.get(i).health().admit()) {
					return this.untried.remove(i);
				}
			}
			return this.untried.remove(0);
		}

		private Flux<ModelEvent> after(Candidate candidate, ModelException failure) {
			if (failure instanceof RejectedCallException) {
				return Flux.error(failure);
			}
			int position = Route.this.candidates.indexOf(candidate);
			if (failure.reason() == ModelException.Reason.CONTEXT_TOO_LONG) {
				// The shorter prompt is made for this model, and its limit is no other's.
				Route.this.current = position;
				return Flux.error(withEarlier(failure));
			}
			// Whatever is wrong with one stand-in, the next may do.
			boolean standsIn = position > 0;
			if (this.emitted || this.script.isSet() || this.untried.isEmpty()
					|| !(standsIn || ModelHealth.isProvidersFault(failure))) {
				return Flux.error(withEarlier(failure));
			}
			logger.warn("Falling back from " + candidate.label() + ": " + failure.getMessage());
			this.failures.add(failure);
			return next();
		}

		private ModelException withEarlier(ModelException last) {
			if (this.failures.isEmpty()) {
				return last;
			}
			StringBuilder message = new StringBuilder(String.valueOf(last.getMessage()));
			this.failures.forEach((earlier) -> message.append(" Tried before: ").append(earlier.getMessage()));
			ModelException all = new ModelException(last.reason(), message.toString(), last.status(), last.requestId(),
					last.getCause());
			this.failures.forEach(all::addSuppressed);
			return all;
		}

	}

}
