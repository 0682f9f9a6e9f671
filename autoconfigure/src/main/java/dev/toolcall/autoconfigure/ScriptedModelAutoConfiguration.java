package dev.toolcall.autoconfigure;

import dev.toolcall.test.AutoConfigureScriptedModel;
import dev.toolcall.test.ScriptedModel;

import org.springframework.boot.autoconfigure.AutoConfiguration;
import org.springframework.boot.autoconfigure.condition.ConditionalOnMissingBean;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Primary;

/**
 * Auto-configuration that only {@link AutoConfigureScriptedModel} imports.
 */
@AutoConfiguration(before = { ToolcallModelAutoConfiguration.class, ToolcallAutoConfiguration.class })
final class ScriptedModelAutoConfiguration {

	/** Primary, so that it also replaces a model that the application defines. */
	@Bean
	@Primary
	@ConditionalOnMissingBean
	ScriptedModel toolcallScriptedModel() {
		return ScriptedModel.create();
	}

}
