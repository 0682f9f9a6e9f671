package dev.toolcall.autoconfigure;

import dev.toolcall.actuate.ToolsEndpoint;
import dev.toolcall.tool.ToolRegistry;

import org.springframework.boot.actuate.autoconfigure.endpoint.condition.ConditionalOnAvailableEndpoint;
import org.springframework.boot.autoconfigure.AutoConfiguration;
import org.springframework.boot.autoconfigure.condition.ConditionalOnBean;
import org.springframework.boot.autoconfigure.condition.ConditionalOnBooleanProperty;
import org.springframework.boot.autoconfigure.condition.ConditionalOnClass;
import org.springframework.boot.autoconfigure.condition.ConditionalOnMissingBean;
import org.springframework.context.annotation.Bean;

/**
 * Auto-configuration of the {@link ToolsEndpoint}.
 */
@AutoConfiguration(after = ToolcallAutoConfiguration.class)
@ConditionalOnClass(ConditionalOnAvailableEndpoint.class)
@ConditionalOnBooleanProperty(name = "toolcall.enabled", matchIfMissing = true)
@ConditionalOnBean(ToolRegistry.class)
public final class ToolcallEndpointAutoConfiguration {

	@Bean
	@ConditionalOnMissingBean
	@ConditionalOnAvailableEndpoint
	ToolsEndpoint toolcallToolsEndpoint(ToolRegistry toolRegistry) {
		return new ToolsEndpoint(toolRegistry);
	}

}
