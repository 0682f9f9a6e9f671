package dev.toolcall.autoconfigure;

import dev.toolcall.model.ChatModel;
import dev.toolcall.model.http.BearerTokenSupplier;
import dev.toolcall.model.http.HttpChatModel;
import dev.toolcall.model.http.HttpChatModelBuilder;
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
import org.springframework.web.reactive.function.client.WebClient;

/**
 * Auto-configuration of the {@link ChatModel} that the properties describe.
 */
@AutoConfiguration
@ConditionalOnClass(
		name = { "reactor.netty.http.client.HttpClient", "org.springframework.boot.http.client.HttpClientSettings" })
@ConditionalOnBooleanProperty(name = "toolcall.enabled", matchIfMissing = true)
@EnableConfigurationProperties(ToolcallModelProperties.class)
public final class ToolcallModelAutoConfiguration {

	@Bean
	@ConditionalOnMissingBean(ChatModel.class)
	HttpChatModel toolcallChatModel(ToolcallModelProperties properties, Environment environment,
			ObjectProvider<WebClient.Builder> webClients, ObjectProvider<BearerTokenSupplier> tokens,
			ConfigurableListableBeanFactory beans) {
		ToolcallModelProperties.Http http = properties.getHttp();
		WebClient.Builder webClient = webClients.getIfUnique(WebClient::builder);
		HttpChatModelBuilder builder = HttpChatModel.builder()
			.fromProperties("toolcall", environment::getProperty)
			.provider(properties.getProvider())
			.baseUrl(properties.getBaseUrl())
			.apiKey(properties.getApiKey())
			.bearerToken(tokens.getIfAvailable())
			.model(properties.getModel())
			.protocol(properties.getProtocol())
			.strict(properties.getTools().getStrict())
			.promptCaching(properties.isPromptCaching())
			.connectTimeout(http.getConnectTimeout())
			.readTimeout(http.getReadTimeout())
			.maxRetries(http.getMaxRetries())
			.maxConnections(http.getMaxConnections())
			.maxResponseSize(http.getMaxResponseSize())
			.webClient(webClient)
			.connector(new ModelConnector(beans, webClient, http)::create);
		properties.getHeaders().forEach(builder::header);
		ModelOptions.bind(environment).forEachEntry(builder::option);
		return builder.build();
	}

	/** Names a tool that cannot be strict at start-up, and not at its first request. */
	@Bean
	@ConditionalOnBooleanProperty("toolcall.tools.strict")
	ApplicationListener<ContextRefreshedEvent> toolcallStrictCheck(ObjectProvider<HttpChatModel> model,
			ObjectProvider<ToolRegistry> registry) {
		return (event) -> registry.ifUnique((tools) -> model.ifUnique((http) -> http.check(tools.definitions())));
	}

}
