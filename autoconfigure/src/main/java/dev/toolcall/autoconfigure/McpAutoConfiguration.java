package dev.toolcall.autoconfigure;

import java.util.List;

import dev.toolcall.mcp.client.McpHeaderSupplier;
import dev.toolcall.mcp.client.McpServerSettings;
import dev.toolcall.mcp.client.McpToolSet;
import dev.toolcall.tool.ToolRegistry;
import org.jspecify.annotations.Nullable;

import org.springframework.beans.factory.ObjectProvider;
import org.springframework.boot.autoconfigure.AutoConfiguration;
import org.springframework.boot.autoconfigure.condition.ConditionOutcome;
import org.springframework.boot.autoconfigure.condition.ConditionalOnBean;
import org.springframework.boot.autoconfigure.condition.ConditionalOnBooleanProperty;
import org.springframework.boot.autoconfigure.condition.ConditionalOnMissingBean;
import org.springframework.boot.autoconfigure.condition.SpringBootCondition;
import org.springframework.boot.context.properties.EnableConfigurationProperties;
import org.springframework.boot.context.properties.bind.Bindable;
import org.springframework.boot.context.properties.bind.Binder;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.ConditionContext;
import org.springframework.context.annotation.Conditional;
import org.springframework.context.annotation.Lazy;
import org.springframework.core.io.ResourceLoader;
import org.springframework.core.type.AnnotatedTypeMetadata;
import org.springframework.util.Assert;
import org.springframework.util.ClassUtils;

/**
 * Auto-configuration for the MCP client. It depends on the properties and not on the SDK,
 * so that a configured server is never ignored in silence.
 */
@AutoConfiguration(after = ToolcallAutoConfiguration.class)
@ConditionalOnBooleanProperty(name = "toolcall.enabled", matchIfMissing = true)
@ConditionalOnBean(ToolRegistry.class)
@Conditional(McpAutoConfiguration.OnServersCondition.class)
@EnableConfigurationProperties(McpProperties.class)
public final class McpAutoConfiguration {

	private static final List<String> SDK_CLASSES = List.of("io.modelcontextprotocol.spec.McpClientSession",
			"io.modelcontextprotocol.json.jackson3.JacksonMcpJsonMapper");

	@Bean
	@Lazy(false)
	@ConditionalOnMissingBean
	@Nullable McpToolSet toolcallMcpToolSet(McpProperties properties, ToolRegistry registry,
			ObjectProvider<McpHeaderSupplier> headers, ResourceLoader resources) {
		List<McpServerSettings> servers = properties.toSettings();
		// Even a set with no servers needs the SDK's classes.
		if (servers.isEmpty()) {
			return null;
		}
		Assert.state(SDK_CLASSES.stream().allMatch((name) -> ClassUtils.isPresent(name, resources.getClassLoader())),
				"toolcall.mcp.servers is set, but the MCP SDK is not on the class path. "
						+ "Add io.modelcontextprotocol.sdk:mcp-json-jackson3, which brings mcp-core.");
		return new McpToolSet(servers, properties.initialWait(), registry, headers.orderedStream().toList());
	}

	static final class OnServersCondition extends SpringBootCondition {

		@Override
		public ConditionOutcome getMatchOutcome(ConditionContext context, AnnotatedTypeMetadata metadata) {
			boolean any = Binder.get(context.getEnvironment())
				.bind(McpProperties.PREFIX + ".servers", Bindable.mapOf(String.class, Object.class))
				.isBound();
			return new ConditionOutcome(any, "toolcall.mcp.servers is " + (any ? "set" : "not set"));
		}

	}

}
