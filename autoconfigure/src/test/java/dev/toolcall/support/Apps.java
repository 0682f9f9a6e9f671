package dev.toolcall.support;

import java.util.ArrayList;
import java.util.List;

import dev.toolcall.model.ChatModel;

import org.springframework.boot.autoconfigure.AutoConfiguration;
import org.springframework.boot.autoconfigure.AutoConfigurations;
import org.springframework.boot.context.annotation.ImportCandidates;
import org.springframework.boot.jackson.autoconfigure.JacksonAutoConfiguration;
import org.springframework.boot.test.context.runner.ApplicationContextRunner;
import org.springframework.util.ClassUtils;

/**
 * Applications with all of this library's auto-configuration, and none that reaches a
 * real host.
 */
public final class Apps {

	private Apps() {
	}

	public static ApplicationContextRunner with(ChatModel model) {
		return at("http://127.0.0.1:9/v1").withBean(ChatModel.class, () -> model);
	}

	public static ApplicationContextRunner at(String baseUrl) {
		return new ApplicationContextRunner().withConfiguration(configurations())
			.withPropertyValues("toolcall.base-url=" + baseUrl, "toolcall.model=test-model");
	}

	public static AutoConfigurations configurations() {
		List<Class<?>> configurations = new ArrayList<>(List.of(JacksonAutoConfiguration.class));
		for (String name : ImportCandidates.load(AutoConfiguration.class, null)) {
			if (name.startsWith("dev.toolcall.")) {
				configurations.add(ClassUtils.resolveClassName(name, null));
			}
		}
		return AutoConfigurations.of(configurations.toArray(Class<?>[]::new));
	}

}
