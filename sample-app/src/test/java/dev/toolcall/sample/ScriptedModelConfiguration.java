package dev.toolcall.sample;

import dev.toolcall.test.ScriptedModel;

import org.springframework.boot.test.context.TestConfiguration;
import org.springframework.context.annotation.Bean;

/**
 * As a bean, a {@link ScriptedModel} replaces the real model.
 */
@TestConfiguration(proxyBeanMethods = false)
public class ScriptedModelConfiguration {

	@Bean
	ScriptedModel scriptedModel() {
		return ScriptedModel.create();
	}

}
