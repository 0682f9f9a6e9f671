package dev.toolcall.autoconfigure;

import java.util.List;
import java.util.Objects;

import dev.toolcall.chat.ChatOrchestrator;
import dev.toolcall.chat.ChatRequest;
import dev.toolcall.endpoint.HttpEndpoint;
import dev.toolcall.endpoint.ReactiveRoutes;
import dev.toolcall.endpoint.ServletRoutes;
import dev.toolcall.tool.ToolRegistry;
import dev.toolcall.web.ChatRequestCustomizer;
import dev.toolcall.web.WebChat;

import org.springframework.beans.factory.ObjectProvider;
import org.springframework.boot.autoconfigure.AutoConfiguration;
import org.springframework.boot.autoconfigure.condition.ConditionalOnBooleanProperty;
import org.springframework.boot.autoconfigure.condition.ConditionalOnClass;
import org.springframework.boot.autoconfigure.condition.ConditionalOnProperty;
import org.springframework.boot.autoconfigure.condition.ConditionalOnWebApplication;
import org.springframework.boot.context.properties.EnableConfigurationProperties;
import org.springframework.context.ApplicationContext;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.web.servlet.function.RouterFunction;

/**
 * Auto-configuration for the chat endpoint, on the application's own web server.
 */
@AutoConfiguration(after = ToolcallAutoConfiguration.class)
@ConditionalOnBooleanProperty(name = "toolcall.enabled", matchIfMissing = true)
@ConditionalOnProperty(WebChatProperties.PREFIX + ".path")
@EnableConfigurationProperties(WebChatProperties.class)
public final class WebChatAutoConfiguration {

	private static final String ROUTE = "toolcallChatRoute";

	@Bean
	EndpointWarnings toolcallChatWarnings(WebChatProperties properties, ToolRegistry registry,
			ApplicationContext context) {
		return new EndpointWarnings(WebChat.class, ROUTE, WebChatProperties.PREFIX + ".path",
				"The chat is served at " + properties.path() + " with no Spring Security: anyone who can reach the "
						+ "port can spend the provider's key and call the tools.",
				new EndpointWarnings.Tools(WebChatProperties.PREFIX + ".tools",
						Objects.requireNonNullElse(properties.tools(), List.of()), registry),
				context);
	}

	private static HttpEndpoint endpoint(WebChatProperties properties, ChatOrchestrator orchestrator,
			ObjectProvider<ChatRequestCustomizer> customizers) {
		List<String> tools = properties.tools();
		ChatRequest request = orchestrator.request();
		return WebChat.of("default", (tools != null) ? request.tools(tools.toArray(String[]::new)) : request)
			.hideDetails(properties.hideDetails())
			.maxRequestSize(properties.maxRequestSize())
			.endpoint(customizers.orderedStream().toList());
	}

	@Configuration(proxyBeanMethods = false)
	@ConditionalOnWebApplication(type = ConditionalOnWebApplication.Type.SERVLET)
	@ConditionalOnClass(RouterFunction.class)
	static class OnMvc {

		@Bean(ROUTE)
		RouterFunction<?> route(WebChatProperties properties, ChatOrchestrator orchestrator,
				ObjectProvider<ChatRequestCustomizer> customizers) {
			HttpEndpoint endpoint = endpoint(properties, orchestrator, customizers);
			return properties.patterns()
				.map((pattern) -> ServletRoutes.to(pattern, endpoint))
				.reduce(RouterFunction::and)
				.orElseThrow();
		}

	}

	@Configuration(proxyBeanMethods = false)
	@ConditionalOnWebApplication(type = ConditionalOnWebApplication.Type.REACTIVE)
	static class OnWebFlux {

		@Bean(ROUTE)
		org.springframework.web.reactive.function.server.RouterFunction<?> route(WebChatProperties properties,
				ChatOrchestrator orchestrator, ObjectProvider<ChatRequestCustomizer> customizers) {
			HttpEndpoint endpoint = endpoint(properties, orchestrator, customizers);
			return properties.patterns()
				.map((pattern) -> ReactiveRoutes.to(pattern, endpoint))
				.reduce((first, second) -> first.and(second))
				.orElseThrow();
		}

	}

}
