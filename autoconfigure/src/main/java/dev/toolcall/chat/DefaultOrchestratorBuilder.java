package dev.toolcall.chat;

import java.time.Duration;
import java.util.List;

import dev.toolcall.Internal;
import dev.toolcall.conversation.InMemoryConversationStore;
import dev.toolcall.history.Conversations;
import dev.toolcall.history.Fit;
import dev.toolcall.model.ChatModel;
import dev.toolcall.model.routing.NamedModels;
import dev.toolcall.tool.OnDemandGroupFilter;
import dev.toolcall.tool.ToolFilter;
import dev.toolcall.tool.ToolInterceptor;
import dev.toolcall.tool.ToolRegistry;
import dev.toolcall.tool.ToolRunner;
import org.jspecify.annotations.Nullable;

import org.springframework.util.Assert;

/**
 * The {@link ChatOrchestrator.Builder}.
 */
@Internal
public final class DefaultOrchestratorBuilder implements ChatOrchestrator.Builder {

	private final Conversations conversations;

	private final ActiveRuns activeRuns;

	private ChatModel model;

	private NamedModels named = NamedModels.NONE;

	private ToolRegistry registry;

	private ToolRunner runner;

	private @Nullable List<String> tools;

	private @Nullable String systemPrompt;

	private int maxTurns = 10;

	private long maxTotalTokens = Long.MAX_VALUE;

	private long maxContextTokens = Fit.UNLIMITED;

	private boolean summarize;

	private Duration timeout = Duration.ofMinutes(15);

	public DefaultOrchestratorBuilder(ChatModel model, ToolRegistry registry, Conversations conversations,
			ActiveRuns activeRuns) {
		this.model = model;
		this.registry = registry;
		this.runner = registry.runner();
		this.conversations = conversations;
		this.activeRuns = activeRuns;
	}

	DefaultOrchestratorBuilder(ChatModel model, ToolRegistry registry) {
		this(model, registry,
				new Conversations(new InMemoryConversationStore(), Conversations.Settings.DEFAULTS, registry.runner()),
				new ActiveRuns());
		if (this.runner.extensions().get(ToolFilter.class).stream().noneMatch(OnDemandGroupFilter.class::isInstance)) {
			filter(new OnDemandGroupFilter());
		}
	}

	public DefaultOrchestratorBuilder namedModels(NamedModels named) {
		this.named = named;
		return this;
	}

	@Override
	public ChatOrchestrator.Builder model(ChatModel model) {
		// Whoever picks another model may not want its prompts to go to the fallbacks.
		this.named = this.named.withoutFallbacks();
		this.model = model;
		return this;
	}

	@Override
	public ChatOrchestrator.Builder registry(ToolRegistry registry) {
		this.registry = registry;
		return this;
	}

	@Override
	public ChatOrchestrator.Builder tools(String... namesOrGroups) {
		this.tools = List.of(namesOrGroups);
		return this;
	}

	@Override
	public ChatOrchestrator.Builder systemPrompt(@Nullable String systemPrompt) {
		this.systemPrompt = systemPrompt;
		return this;
	}

	@Override
	public ChatOrchestrator.Builder maxTurns(int maxTurns) {
		Assert.isTrue(maxTurns > 0, "'maxTurns' must be at least 1");
		this.maxTurns = maxTurns;
		return this;
	}

	@Override
	public ChatOrchestrator.Builder maxTotalTokens(@Nullable Long maxTotalTokens) {
		Assert.isTrue(maxTotalTokens == null || maxTotalTokens > 0, "'maxTotalTokens' must be at least 1");
		this.maxTotalTokens = (maxTotalTokens != null) ? maxTotalTokens : Long.MAX_VALUE;
		return this;
	}

	@Override
	public ChatOrchestrator.Builder maxContextTokens(@Nullable Long maxContextTokens) {
		Assert.isTrue(maxContextTokens == null || maxContextTokens > 0, "'maxContextTokens' must be at least 1");
		this.maxContextTokens = (maxContextTokens != null) ? maxContextTokens : Fit.UNLIMITED;
		return this;
	}

	@Override
	public ChatOrchestrator.Builder summarize(boolean summarize) {
		this.summarize = summarize;
		return this;
	}

	@Override
	public ChatOrchestrator.Builder timeout(Duration timeout) {
		Assert.isTrue(timeout.toMillis() > 0, "'timeout' must be positive");
		this.timeout = timeout;
		return this;
	}

	@Override
	public ChatOrchestrator.Builder filter(ToolFilter filter) {
		this.runner = this.runner.plus(ToolFilter.class, filter);
		return this;
	}

	@Override
	public ChatOrchestrator.Builder interceptor(ToolInterceptor interceptor) {
		this.runner = this.runner.plus(ToolInterceptor.class, interceptor);
		return this;
	}

	@Override
	public ChatOrchestrator build() {
		return new Engine(this.model, this.named, this.registry, this.runner, this.conversations, this.activeRuns,
				new Engine.Settings(this.tools, this.systemPrompt, this.maxTurns, this.maxTotalTokens, this.timeout,
						new ContextSettings(this.maxContextTokens, this.summarize, new RecentFits())));
	}

}
