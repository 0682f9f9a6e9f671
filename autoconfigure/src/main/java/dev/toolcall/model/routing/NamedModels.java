package dev.toolcall.model.routing;

import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.function.UnaryOperator;

import dev.toolcall.Internal;
import dev.toolcall.model.ChatModel;
import dev.toolcall.model.ScriptMark;
import dev.toolcall.model.routing.Route.Candidate;
import org.jspecify.annotations.Nullable;

/**
 * The models that an application has beside its own, and which of them stand in for that
 * one. All its orchestrators share what is known of their health.
 */
@Internal
public final class NamedModels implements AutoCloseable {

	/** No model beside the orchestrator's own. */
	public static final NamedModels NONE = new NamedModels(Map.of(), List.of(), Duration.ZERO);

	private static final String OWN = "the application's model";

	private final Map<String, ChatModel> models;

	private final ModelHealth ownHealth;

	private final List<Candidate> fallbacks = new ArrayList<>();

	/**
	 * Create the set.
	 * @param models the models by name, which are closed with it
	 * @param fallbacks the names of those that stand in, in order
	 * @param rest how long a model that keeps failing is passed over
	 */
	public NamedModels(Map<String, ? extends ChatModel> models, List<String> fallbacks, Duration rest) {
		this.models = new TreeMap<>(models);
		this.ownHealth = new ModelHealth(OWN, rest);
		fallbacks.stream().distinct().forEach((name) -> {
			String label = "model '" + name + "'";
			this.fallbacks.add(new Candidate(label, find(this.models, name), new ModelHealth(label, rest)));
		});
	}

	/** Return the same models, for an orchestrator whose own is not the application's. */
	public NamedModels withoutFallbacks() {
		return this.fallbacks.isEmpty() ? this : new NamedModels(this.models, List.of(), Duration.ZERO);
	}

	/**
	 * Set the models beside an orchestrator's own.
	 * @param own the orchestrator's model
	 * @param intercept puts a model inside the orchestrator's interceptors
	 * @return what gives a run its model, from the name that its request gave, or null
	 */
	public Function<@Nullable String, ChatModel> beside(ChatModel own, UnaryOperator<ChatModel> intercept) {
		// A test that scripts its model must reach no provider, by whatever name.
		boolean scripted = ScriptMark.INFO.equals(own.info());
		ChatModel alone = intercept.apply(own);
		Map<String, ChatModel> named = new TreeMap<>();
		this.models.forEach((name, model) -> named.put(name, scripted ? alone : intercept.apply(model)));
		List<Candidate> route = new ArrayList<>();
		if (!scripted && !this.fallbacks.isEmpty()) {
			route.add(new Candidate(OWN, own, this.ownHealth));
			route.addAll(this.fallbacks);
			// Watched from inside, since what an interceptor refuses is not an outage.
			route.replaceAll((bare) -> new Candidate(bare.label(), intercept.apply(bare.health().watch(bare.model())),
					bare.health()));
		}
		return (name) -> {
			if (name != null) {
				return (scripted && named.isEmpty()) ? alone : find(named, name);
			}
			return route.isEmpty() ? alone : new Route(route);
		};
	}

	/** Return whether the last request to a run's model ended at a fallback. */
	public static boolean lastAskedAFallback(ChatModel model) {
		return model instanceof Route route && route.lastAskedAFallback();
	}

	private static ChatModel find(Map<String, ChatModel> models, String name) {
		ChatModel model = models.get(name);
		if (model == null) {
			throw new IllegalArgumentException(
					"There is no model named '" + name + "'. Those under toolcall.models are " + models.keySet() + ".");
		}
		return model;
	}

	@Override
	public void close() throws Exception {
		for (ChatModel model : this.models.values()) {
			if (model instanceof AutoCloseable closeable) {
				closeable.close();
			}
		}
	}

}
