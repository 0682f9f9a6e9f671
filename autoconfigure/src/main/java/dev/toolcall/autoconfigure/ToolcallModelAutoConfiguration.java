package dev.toolcall.autoconfigure;

import dev.toolcall.model.ChatModel;
import dev.toolcall.model.http.BearerTokenSupplier;
import dev.toolcall.model.http.HttpChatModel;
import dev.toolcall.model.routing.NamedModels;
import dev.toolcall.tool.ToolRegistry;

import org.springframework.beans.factory.ObjectProvider;
import org.springframework.beans.factory.config.ConfigurableListableBeanFactory;
import org.springframework.boot.autoconfigure.AutoConfiguration;
import org.springframework.boot.autoconfigure.condition.ConditionalOnBooleanProperty;
import org.springframework.boot.autoconfigure.condition.ConditionalOnClass;
import org.springframework.boot.autoconfigure.condition.ConditionalOnMissingBean;
import org.springframework.boot.context.properties.EnableConfigurationProperties;
import org.springframework.context.ApplicationListener;
import org.springframework.context.annotation.Bean;
import org.springframework.context.event.ContextRefreshedEvent;
import org.springframework.core.env.Environment;

/**
 * Auto-configuration of the {@link ChatModel} that the properties describe.
 */
@AutoConfiguration
@ConditionalOnClass(
		name = { "reactor.netty.http.client.HttpClient", "org.springframework.boot.http.client.HttpClientSettings" })
@ConditionalOnBooleanProperty(name = "toolcall.enabled", matchIfMissing = true)
@EnableConfigurationProperties({ ToolcallModelProperties.class, NamedModelProperties.class })
public final class ToolcallModelAutoConfiguration {

	@Bean
	@ConditionalOnMissingBean(ChatModel.class)
	HttpChatModel toolcallChatModel(ToolcallModelProperties properties, NamedModelProperties named,
			Environment environment, ObjectProvider<BearerTokenSupplier> tokens,
			ConfigurableListableBeanFactory beans) {
		return new ModelFactory(properties, named, environment, beans).ownModel(tokens);
	}

	@Bean
	NamedModels toolcallNamedModels(ToolcallModelProperties properties, NamedModelProperties named,
			Environment environment, ConfigurableListableBeanFactory beans) {
		return new ModelFactory(properties, named, environment, beans).namedModels();
	}

	/** Names a tool that cannot be strict at start-up, and not at its first request. */
	@Bean
	@ConditionalOnBooleanProperty("toolcall.tools.strict")
	ApplicationListener<ContextRefreshedEvent> toolcallStrictCheck(ObjectProvider<HttpChatModel> model,
			ObjectProvider<ToolRegistry> registry) {
		return (event) -> registry.ifUnique((tools) -> model.ifUnique((http) -> http.check(tools.definitions())));
	}

}
