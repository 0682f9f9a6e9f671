package dev.toolcall.autoconfigure;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;

import dev.toolcall.chat.ActiveRuns;
import dev.toolcall.chat.ChatInterceptor;
import dev.toolcall.chat.ChatOrchestrator;
import dev.toolcall.chat.DefaultOrchestratorBuilder;
import dev.toolcall.concurrent.ToolThreads;
import dev.toolcall.conversation.CallerResolver;
import dev.toolcall.conversation.ConversationPolicy;
import dev.toolcall.conversation.ConversationStore;
import dev.toolcall.conversation.InMemoryConversationStore;
import dev.toolcall.conversation.SignIns;
import dev.toolcall.discovery.ToolBeanPostProcessor;
import dev.toolcall.history.Conversations;
import dev.toolcall.model.ChatModel;
import dev.toolcall.model.routing.NamedModels;
import dev.toolcall.schema.Schemas;
import dev.toolcall.tool.ApprovalPolicy;
import dev.toolcall.tool.CallGuard;
import dev.toolcall.tool.Extensions;
import dev.toolcall.tool.OnDemandGroupFilter;
import dev.toolcall.tool.ToolFilter;
import dev.toolcall.tool.ToolInterceptor;
import dev.toolcall.tool.ToolOverrides;
import dev.toolcall.tool.ToolRegistry;
import dev.toolcall.tool.ToolRunner;
import dev.toolcall.tool.ToolRuntime;
import dev.toolcall.tool.ToolSet;
import dev.toolcall.tool.ToolSettings;
import jakarta.validation.Validator;
import tools.jackson.databind.json.JsonMapper;

import org.springframework.beans.factory.BeanFactory;
import org.springframework.beans.factory.ObjectProvider;
import org.springframework.beans.factory.SmartInitializingSingleton;
import org.springframework.beans.factory.config.BeanDefinition;
import org.springframework.beans.factory.config.BeanFactoryPostProcessor;
import org.springframework.beans.factory.config.ConfigurableListableBeanFactory;
import org.springframework.boot.autoconfigure.AutoConfiguration;
import org.springframework.boot.autoconfigure.condition.ConditionalOnBooleanProperty;
import org.springframework.boot.autoconfigure.condition.ConditionalOnMissingBean;
import org.springframework.boot.context.properties.EnableConfigurationProperties;
import org.springframework.boot.context.properties.source.InvalidConfigurationPropertyValueException;
import org.springframework.boot.thread.Threading;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Role;
import org.springframework.context.annotation.Scope;
import org.springframework.core.annotation.Order;
import org.springframework.core.env.Environment;
import org.springframework.core.io.ResourceLoader;

/**
 * Auto-configuration for the tool registry, conversations and the orchestrator.
 */
@AutoConfiguration
@ConditionalOnBooleanProperty(name = "toolcall.enabled", matchIfMissing = true)
@EnableConfigurationProperties({ ToolcallProperties.class, ConversationProperties.class })
public final class ToolcallAutoConfiguration {

	@Bean
	@Role(BeanDefinition.ROLE_INFRASTRUCTURE)
	static ToolBeanPostProcessor toolBeanPostProcessor() {
		return new ToolBeanPostProcessor();
	}

	/** Before any bean, since a misspelled key may be why one cannot be made. */
	@Bean
	@Role(BeanDefinition.ROLE_INFRASTRUCTURE)
	static BeanFactoryPostProcessor toolcallSettingsReport(Environment environment) {
		return (beans) -> SettingsReport.log(environment);
	}

	@Bean
	SmartInitializingSingleton toolcallOtherLibraryReport(ConfigurableListableBeanFactory beans,
			Environment environment) {
		return () -> OtherLibrary.logLeftovers(beans, environment);
	}

	@Bean
	ToolRuntime toolcallRuntime(ToolcallProperties properties, ObjectProvider<JsonMapper> mapper,
			ObjectProvider<Validator> validator, Environment environment, BeanFactory beanFactory) {
		ToolcallProperties.Tools tools = properties.tools();
		Schemas schemas = new Schemas(mapper.getIfUnique(JsonMapper::shared), environment::resolvePlaceholders,
				validator::getIfUnique);
		ToolSettings settings = new ToolSettings(tools.timeout(), tools.retries(), tools.parallel(),
				tools.maxResultSize().toBytes(), tools.includeErrorMessage(),
				tools.afterUntrusted() == ToolcallProperties.AfterUntrusted.REFUSE, properties.media().limits());
		ToolThreads threads = Threading.VIRTUAL.isActive(environment)
				? ToolThreads.virtual(Objects.requireNonNullElse(tools.maxConcurrency(), Integer.MAX_VALUE))
				: ToolThreads
					.platform(Objects.requireNonNullElse(tools.maxConcurrency(), ToolThreads.DEFAULT_CONCURRENCY));
		Extensions extensions = new Extensions((type) -> beanFactory.getBeanProvider(type).orderedStream().toList());
		Map<String, ToolOverrides.Change> changes = new LinkedHashMap<>();
		tools.overrides()
			.forEach((name, to) -> changes.put(name, new ToolOverrides.Change(to.description(), to.enabled(),
					to.timeout(), to.approval(), to.readOnly(), to.untrusted(), to.reviewer(), to.reviewWhen())));
		return new ToolRuntime(schemas, new ToolRunner(settings, schemas.mapper(), threads, extensions),
				new ToolOverrides(changes));
	}

	@Bean
	@ConditionalOnMissingBean
	ToolRegistry toolRegistry(ToolRuntime runtime) {
		return new ToolRegistry(runtime);
	}

	/** Looks the extensions up at the end of start-up, so that no event loop has to. */
	@Bean
	SmartInitializingSingleton toolcallExtensionLoader(ToolRuntime runtime) {
		return () -> List
			.of(ToolSet.class, ToolFilter.class, ToolInterceptor.class, ApprovalPolicy.class, ChatInterceptor.class,
					CallGuard.class, CallerResolver.class, SignIns.class, ConversationPolicy.class)
			.forEach(runtime.runner().extensions()::get);
	}

	@Bean
	@Order(0)
	OnDemandGroupFilter toolcallOnDemandGroupFilter() {
		return new OnDemandGroupFilter();
	}

	@Bean
	@ConditionalOnMissingBean
	ConversationStore toolcallConversationStore(ConversationProperties properties) {
		if (properties.store() != ConversationProperties.Store.MEMORY) {
			throw new InvalidConfigurationPropertyValueException("toolcall.conversations.store", "jdbc",
					"The application has no DataSource, or no Spring JDBC. Add spring-boot-starter-jdbc and a driver.");
		}
		return new InMemoryConversationStore(properties.memory().maxConversations(), properties.memory().maxSize(),
				properties.memory().maxMediaSize(), properties.retention());
	}

	@Bean
	Conversations toolcallConversations(ConversationStore store, ConversationProperties properties,
			ToolRuntime runtime) {
		return new Conversations(store,
				new Conversations.Settings(properties.maxMessages(), properties.lease(), properties.approvalExpiry()),
				runtime.runner());
	}

	@Bean
	ActiveRuns toolcallActiveRuns() {
		return new ActiveRuns();
	}

	@Bean
	@Scope(BeanDefinition.SCOPE_PROTOTYPE)
	@ConditionalOnMissingBean
	ChatOrchestrator.Builder chatOrchestratorBuilder(ChatModel model, ObjectProvider<NamedModels> named,
			ToolRegistry toolRegistry, Conversations conversations, ActiveRuns activeRuns,
			ToolcallProperties properties, ResourceLoader resources) {
		return new DefaultOrchestratorBuilder(model, toolRegistry, conversations, activeRuns)
			.namedModels(named.getIfAvailable(() -> NamedModels.NONE))
			.systemPrompt(SystemPromptSetting.read(properties, resources))
			.maxTurns(properties.maxTurns())
			.maxTotalTokens(properties.maxTotalTokens())
			.maxContextTokens(properties.context().maxTokens())
			.summarize(properties.context().summarize())
			.timeout(properties.timeout());
	}

	@Bean
	@ConditionalOnMissingBean
	ChatOrchestrator chatOrchestrator(ChatOrchestrator.Builder builder) {
		return builder.build();
	}

}
