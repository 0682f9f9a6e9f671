package dev.toolcall.autoconfigure;

import dev.toolcall.bridge.OpenAiBridge;
import dev.toolcall.model.StrictMode;
import dev.toolcall.tool.ToolRegistry;

import org.springframework.boot.autoconfigure.AutoConfiguration;
import org.springframework.boot.autoconfigure.condition.ConditionalOnBean;
import org.springframework.boot.autoconfigure.condition.ConditionalOnBooleanProperty;
import org.springframework.boot.autoconfigure.condition.ConditionalOnMissingBean;
import org.springframework.boot.context.properties.EnableConfigurationProperties;
import org.springframework.context.annotation.Bean;

/**
 * Auto-configuration of the {@link OpenAiBridge}.
 */
@AutoConfiguration(afterName = "dev.toolcall.autoconfigure.ToolcallAutoConfiguration")
@ConditionalOnBooleanProperty(name = "toolcall.enabled", matchIfMissing = true)
@ConditionalOnBean(ToolRegistry.class)
@EnableConfigurationProperties(ToolcallModelProperties.class)
public final class ToolcallBridgeAutoConfiguration {

	@Bean
	@ConditionalOnMissingBean
	OpenAiBridge openAiBridge(ToolRegistry registry, ToolcallModelProperties properties) {
		// The host of the application's own client is not known, so "auto" means off.
		boolean strict = properties.getTools().getStrict() == StrictMode.TRUE;
		return new OpenAiBridge(registry, strict ? StrictMode.TRUE : StrictMode.FALSE);
	}

}
