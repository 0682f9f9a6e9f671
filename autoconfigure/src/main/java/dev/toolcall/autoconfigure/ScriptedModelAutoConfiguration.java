package dev.toolcall.autoconfigure;

import java.util.List;

import dev.toolcall.model.ChatModel;
import dev.toolcall.test.AutoConfigureScriptedModel;
import dev.toolcall.test.ScriptedModel;

import org.springframework.beans.factory.config.BeanFactoryPostProcessor;
import org.springframework.boot.autoconfigure.AutoConfiguration;
import org.springframework.boot.autoconfigure.condition.ConditionalOnMissingBean;
import org.springframework.context.annotation.Bean;

/**
 * Auto-configuration that only {@link AutoConfigureScriptedModel} imports.
 */
@AutoConfiguration(before = { ToolcallModelAutoConfiguration.class, ToolcallAutoConfiguration.class })
final class ScriptedModelAutoConfiguration {

	@Bean
	@ConditionalOnMissingBean
	ScriptedModel toolcallScriptedModel() {
		return ScriptedModel.create();
	}

	/** The script also replaces a model that the application defines, primary or not. */
	@Bean
	static BeanFactoryPostProcessor toolcallScriptedModelComesFirst() {
		return (beans) -> {
			List<String> scripts = List.of(beans.getBeanNamesForType(ScriptedModel.class, true, false));
			for (String name : beans.getBeanNamesForType(ChatModel.class, true, false)) {
				// Among several scripts, the test has chosen
				if (beans.containsBeanDefinition(name) && (scripts.size() == 1 || !scripts.contains(name))) {
					beans.getBeanDefinition(name).setPrimary(scripts.contains(name));
				}
			}
		};
	}

}
