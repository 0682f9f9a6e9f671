package dev.toolcall.autoconfigure;

import dev.toolcall.conversation.ConversationStore;
import dev.toolcall.endpoint.ReactiveRoutes;
import dev.toolcall.endpoint.ServletRoutes;
import dev.toolcall.mcp.server.McpEndpoint;
import dev.toolcall.tool.ToolRegistry;

import org.springframework.boot.autoconfigure.AutoConfiguration;
import org.springframework.boot.autoconfigure.condition.ConditionOutcome;
import org.springframework.boot.autoconfigure.condition.ConditionalOnBean;
import org.springframework.boot.autoconfigure.condition.ConditionalOnBooleanProperty;
import org.springframework.boot.autoconfigure.condition.ConditionalOnClass;
import org.springframework.boot.autoconfigure.condition.ConditionalOnWebApplication;
import org.springframework.boot.autoconfigure.condition.SpringBootCondition;
import org.springframework.boot.context.properties.EnableConfigurationProperties;
import org.springframework.boot.context.properties.bind.Binder;
import org.springframework.context.ApplicationContext;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.ConditionContext;
import org.springframework.context.annotation.Conditional;
import org.springframework.context.annotation.Configuration;
import org.springframework.core.env.Environment;
import org.springframework.core.type.AnnotatedTypeMetadata;
import org.springframework.web.servlet.function.RouterFunction;

/**
 * Auto-configuration for the MCP server, on the application's own web server.
 */
@AutoConfiguration(after = ToolcallAutoConfiguration.class)
@ConditionalOnBooleanProperty(name = "toolcall.enabled", matchIfMissing = true)
@Conditional(McpServerAutoConfiguration.OnServedToolsCondition.class)
@ConditionalOnBean(ToolRegistry.class)
@EnableConfigurationProperties(McpServeProperties.class)
public final class McpServerAutoConfiguration {

	private static final String ROUTE = "toolcallMcpRoute";

	@Bean
	McpEndpoint toolcallMcpEndpoint(McpServeProperties properties, ConversationProperties conversations,
			ToolRegistry registry, ConversationStore store, Environment environment) {
		return new McpEndpoint(new McpEndpoint.Settings(environment.getProperty("spring.application.name", "toolcall"),
				properties.tools(), properties.allowedOrigins(), (int) properties.maxRequestSize().toBytes(),
				conversations.lease(), conversations.approvalExpiry()), registry, store);
	}

	@Bean
	EndpointWarnings toolcallMcpServeWarnings(McpServeProperties properties, ToolRegistry registry,
			ApplicationContext context) {
		String tools = McpServeProperties.PREFIX + ".tools";
		return new EndpointWarnings(McpEndpoint.class, ROUTE, tools,
				"The tools " + properties.tools() + " are served at " + properties.path()
						+ " with no Spring Security: they are open to anyone who can reach the port.",
				new EndpointWarnings.Tools(tools, properties.tools(), registry), context);
	}

	@Configuration(proxyBeanMethods = false)
	@ConditionalOnWebApplication(type = ConditionalOnWebApplication.Type.SERVLET)
	@ConditionalOnClass(RouterFunction.class)
	static class OnMvc {

		@Bean(ROUTE)
		RouterFunction<?> route(McpServeProperties properties, McpEndpoint endpoint) {
			return ServletRoutes.to(properties.path(), endpoint);
		}

	}

	@Configuration(proxyBeanMethods = false)
	@ConditionalOnWebApplication(type = ConditionalOnWebApplication.Type.REACTIVE)
	static class OnWebFlux {

		@Bean(ROUTE)
		org.springframework.web.reactive.function.server.RouterFunction<?> route(McpServeProperties properties,
				McpEndpoint endpoint) {
			return ReactiveRoutes.to(properties.path(), endpoint);
		}

	}

	static final class OnServedToolsCondition extends SpringBootCondition {

		@Override
		public ConditionOutcome getMatchOutcome(ConditionContext context, AnnotatedTypeMetadata metadata) {
			boolean any = Binder.get(context.getEnvironment())
				.bind(McpServeProperties.PREFIX + ".tools", String[].class)
				.map((names) -> names.length > 0)
				.orElse(false);
			return new ConditionOutcome(any, "toolcall.mcp.serve.tools is " + (any ? "set" : "not set"));
		}

	}

}
