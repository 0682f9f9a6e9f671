package dev.toolcall.autoconfigure;

import java.lang.reflect.Method;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;

import dev.toolcall.tool.Tool;
import org.apache.commons.logging.Log;
import org.apache.commons.logging.LogFactory;

import org.springframework.beans.factory.config.ConfigurableListableBeanFactory;
import org.springframework.core.MethodIntrospector;
import org.springframework.core.annotation.MergedAnnotations;
import org.springframework.core.annotation.MergedAnnotations.SearchStrategy;
import org.springframework.core.env.Environment;
import org.springframework.util.ClassUtils;
import org.springframework.util.ReflectionUtils.MethodFilter;

/**
 * Warns of another library's settings and tools where that library is not doing the work,
 * as is left by a migration or by the wrong import.
 *
 * @param name the library's name
 * @param prefix the prefix of its settings
 * @param code the package of all its classes
 * @param annotation its annotation for tools
 * @param users the types of its beans that use tools
 */
record OtherLibrary(String name, String prefix, String code, String annotation, List<String> users) {

	private static final Log logger = LogFactory.getLog(SettingsReport.class);

	private static final List<OtherLibrary> ALL = List.of(
			new OtherLibrary("Spring AI", "spring.ai", "org.springframework.ai.", "tool.annotation.Tool",
					List.of("chat.model.ChatModel", "chat.client.ChatClient", "tool.ToolCallbackProvider")),
			new OtherLibrary("LangChain4j", "langchain4j", "dev.langchain4j.", "agent.tool.Tool",
					List.of("model.chat.ChatModel", "model.chat.StreamingChatModel", "model.chat.ChatLanguageModel")));

	static void logLeftovers(ConfigurableListableBeanFactory beans, Environment environment) {
		for (OtherLibrary library : ALL) {
			library.checkSettings(beans, environment);
			library.checkTools(beans);
		}
	}

	private void checkSettings(ConfigurableListableBeanFactory beans, Environment environment) {
		List<GivenSetting> given = GivenSetting.under(this.prefix, environment)
			.stream()
			.filter((setting) -> !setting.isReadByPlaceholder(environment))
			.toList();
		if (given.isEmpty() || classes(beans).anyMatch((type) -> type.getName().startsWith(this.code))) {
			return;
		}
		SettingFinder names = new SettingFinder(KnownSetting.load());
		for (GivenSetting setting : given) {
			List<String> meant = names.meant(setting.path());
			logger.warn(setting + " is for " + this.name
					+ ", which is not at work here, and toolcall does not read it. "
					+ (meant.isEmpty() ? "Its settings are under toolcall." : "Did you mean " + meant.get(0) + "?"));
		}
	}

	private void checkTools(ConfigurableListableBeanFactory beans) {
		if (!ClassUtils.isPresent(this.code + this.annotation, beans.getBeanClassLoader())
				|| this.users.stream().anyMatch((type) -> hasBean(beans, this.code + type))) {
			return;
		}
		classes(beans).filter((type) -> !type.getName().startsWith("org.springframework.")).forEach((type) -> {
			List<String> methods = foreignTools(type);
			if (!methods.isEmpty()) {
				logger
					.warn(type.getName() + " has " + this.name + "'s @Tool on " + methods + ", which toolcall does not "
							+ "offer to the model. Import " + Tool.class.getName() + " in its place.");
			}
		});
	}

	private List<String> foreignTools(Class<?> type) {
		try {
			return MethodIntrospector.selectMethods(type, (MethodFilter) this::isForeignTool)
				.stream()
				.map(Method::getName)
				.sorted()
				.toList();
		}
		catch (IllegalStateException | LinkageError ex) {
			logger.debug("Cannot look for tools in " + type.getName() + ", which needs an absent class", ex);
			return List.of();
		}
	}

	private boolean isForeignTool(Method method) {
		MergedAnnotations annotations = MergedAnnotations.from(method, SearchStrategy.TYPE_HIERARCHY);
		return annotations.isPresent(this.code + this.annotation) && !annotations.isPresent(Tool.class);
	}

	private static boolean hasBean(ConfigurableListableBeanFactory beans, String type) {
		ClassLoader loader = beans.getBeanClassLoader();
		return ClassUtils.isPresent(type, loader)
				&& beans.getBeanNamesForType(ClassUtils.resolveClassName(type, loader), true, false).length > 0;
	}

	private static Stream<Class<?>> classes(ConfigurableListableBeanFactory beans) {
		return Stream.of(beans.getBeanNamesForType(Object.class, true, false))
			.map((name) -> beans.getType(name, false))
			.filter(Objects::nonNull)
			.<Class<?>>map(ClassUtils::getUserClass)
			.distinct();
	}

}
