package dev.toolcall.chat;

import java.lang.reflect.Type;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Supplier;

import dev.toolcall.concurrent.CallerContext;
import dev.toolcall.conversation.Callers;
import dev.toolcall.conversation.Identity;
import dev.toolcall.conversation.ListedConversation;
import dev.toolcall.conversation.Listing;
import dev.toolcall.history.Conversations;
import dev.toolcall.model.ChatModel;
import dev.toolcall.model.MediaRules;
import dev.toolcall.model.ModelEvent;
import dev.toolcall.model.ModelInfo;
import dev.toolcall.model.ModelRequest;
import dev.toolcall.model.routing.NamedModels;
import dev.toolcall.tool.ToolFilter;
import dev.toolcall.tool.ToolFunction;
import dev.toolcall.tool.ToolRegistry;
import dev.toolcall.tool.ToolRunner;
import org.jspecify.annotations.Nullable;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;

import org.springframework.util.ConcurrentReferenceHashMap;
import org.springframework.util.function.SingletonSupplier;

/**
 * The {@link ChatOrchestrator}: all that its runs share, and the start of each.
 */
class Engine implements ChatOrchestrator {

	private final ToolRegistry registry;

	private final ToolRunner runner;

	private final Conversations conversations;

	private final ActiveRuns activeRuns;

	private final Settings settings;

	private final SingletonSupplier<Function<@Nullable String, ChatModel>> models;

	private final Callers callers;

	private final Map<Type, ToolFunction> extractors = new ConcurrentReferenceHashMap<>();

	Engine(ChatModel model, NamedModels named, ToolRegistry registry, ToolRunner runner, Conversations conversations,
			ActiveRuns activeRuns, Settings settings) {
		this.registry = registry;
		this.runner = runner;
		this.conversations = conversations;
		this.activeRuns = activeRuns;
		this.settings = settings;
		this.models = SingletonSupplier.of(() -> named.beside(model, this::intercepted));
		this.callers = new Callers(runner.extensions());
	}

	@Override
	public ChatRequest request() {
		return new ChatRequest(this, new Spec());
	}

	@Override
	public Conversation conversation(String id) {
		return new Conversation(this, Spec.checkConversationId(id));
	}

	@Override
	public Mono<Listing<ListedConversation>> conversationsAsync(int limit, @Nullable String cursor) {
		return this.callers.asCaller((caller, context) -> this.conversations.list(caller, null, limit, cursor).flux())
			.single()
			.onErrorMap((ex) -> !(ex instanceof IllegalArgumentException),
					(ex) -> ChatException.of(ex, ChatResult.NOTHING));
	}

	/**
	 * Return the events of a new run for each subscription.
	 * @param started is given each run as it starts
	 */
	Flux<ChatEvent> run(Spec spec, Supplier<Goal> goal, boolean stream, Consumer<Run> started) {
		return this.callers.asCaller((caller, context) -> runAs(caller, spec, goal, stream, started));
	}

	/** As {@link #run}, within {@link Callers#asCaller}. */
	Flux<ChatEvent> runAs(Identity caller, Spec spec, Supplier<Goal> goal, boolean stream, Consumer<Run> started) {
		Flux<ChatEvent> events = Flux.deferContextual((inner) -> {
			Run run = new Run(this, spec, goal.get(), stream, this.conversations.forCaller(caller, inner));
			started.accept(run);
			return run.events(CallerContext.depth(inner));
		});
		List<ChatInterceptor> interceptors = interceptors();
		for (int i = interceptors.size() - 1; i >= 0; i--) {
			events = interceptors.get(i)
				.aroundRun(new ChatInterceptor.RunInfo(spec.conversationId, model(spec).info(), spec.model), events);
		}
		return events;
	}

	ToolFunction extractor(Type type) {
		return this.extractors.computeIfAbsent(type, (key) -> Extractor.of(type, this.registry.schemas()));
	}

	private ChatModel intercepted(ChatModel model) {
		ChatModel chain = model;
		List<ChatInterceptor> interceptors = interceptors();
		for (int i = interceptors.size() - 1; i >= 0; i--) {
			chain = new InterceptedModel(interceptors.get(i), chain);
		}
		return chain;
	}

	private List<ChatInterceptor> interceptors() {
		return this.runner.extensions().get(ChatInterceptor.class);
	}

	/** Return the model for one run of a request. */
	ChatModel model(Spec spec) {
		try {
			return this.models.obtain().apply(spec.namedModel);
		}
		catch (IllegalArgumentException ex) {
			throw ChatException.of(ex, ChatResult.NOTHING);
		}
	}

	List<ToolFilter> filters() {
		return this.runner.gate().filters();
	}

	Callers callers() {
		return this.callers;
	}

	ToolRegistry registry() {
		return this.registry;
	}

	ToolRunner runner() {
		return this.runner;
	}

	Conversations conversations() {
		return this.conversations;
	}

	ActiveRuns activeRuns() {
		return this.activeRuns;
	}

	Settings settings() {
		return this.settings;
	}

	record Settings(@Nullable List<String> tools, @Nullable String systemPrompt, int maxTurns, long maxTotalTokens,
			Duration timeout, ContextSettings context) {
	}

	private record InterceptedModel(ChatInterceptor interceptor, ChatModel next) implements ChatModel {

		@Override
		public Flux<ModelEvent> exchange(ModelRequest request) {
			return this.interceptor.aroundModel(request, this.next);
		}

		@Override
		public ModelInfo info() {
			return this.next.info();
		}

		@Override
		public MediaRules mediaRules() {
			return this.next.mediaRules();
		}

	}

}
