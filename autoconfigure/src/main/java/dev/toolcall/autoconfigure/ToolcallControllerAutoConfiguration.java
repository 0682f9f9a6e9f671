package dev.toolcall.autoconfigure;

import dev.toolcall.controller.CallerExchange;
import dev.toolcall.controller.RequestParameters;

import org.springframework.boot.autoconfigure.AutoConfiguration;
import org.springframework.boot.autoconfigure.condition.ConditionalOnBooleanProperty;
import org.springframework.boot.autoconfigure.condition.ConditionalOnWebApplication;
import org.springframework.context.ApplicationContext;
import org.springframework.context.annotation.Bean;

/**
 * Auto-configuration for tools' parameters that come from the caller's web request.
 */
@AutoConfiguration
@ConditionalOnBooleanProperty(name = "toolcall.enabled", matchIfMissing = true)
public final class ToolcallControllerAutoConfiguration {

	@Bean
	RequestParameters toolcallRequestParameters(ApplicationContext context) {
		return new RequestParameters(context);
	}

	@Bean
	@ConditionalOnWebApplication(type = ConditionalOnWebApplication.Type.REACTIVE)
	CallerExchange toolcallCallerExchange() {
		return new CallerExchange();
	}

}
