package dev.toolcall.discovery;

import java.lang.reflect.Method;
import java.lang.reflect.Parameter;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Stream;

import dev.toolcall.tool.MethodTools;
import dev.toolcall.tool.SuppliedParameters;
import org.apache.commons.logging.Log;
import org.apache.commons.logging.LogFactory;
import org.jspecify.annotations.Nullable;

import org.springframework.aot.hint.ExecutableMode;
import org.springframework.aot.hint.MemberCategory;
import org.springframework.aot.hint.ReflectionHints;
import org.springframework.beans.factory.aot.BeanFactoryInitializationAotContribution;
import org.springframework.beans.factory.aot.BeanFactoryInitializationAotProcessor;
import org.springframework.beans.factory.config.ConfigurableListableBeanFactory;
import org.springframework.core.KotlinDetector;
import org.springframework.core.ResolvableType;
import org.springframework.util.ClassUtils;

/**
 * Gives ahead-of-time processing the reflection hints for each bean's tools.
 */
class ToolAotProcessor implements BeanFactoryInitializationAotProcessor {

	private static final Log logger = LogFactory.getLog(ToolAotProcessor.class);

	@Override
	public @Nullable BeanFactoryInitializationAotContribution processAheadOfTime(
			ConfigurableListableBeanFactory beans) {
		List<Class<?>> types = Stream.of(beans.getBeanDefinitionNames())
			.map((name) -> BeanClasses.of(beans, name, null))
			.filter(Objects::nonNull)
			.<Class<?>>map(BeanClasses::target)
			.distinct()
			.filter(ToolAotProcessor::hasTools)
			.toList();
		if (types.isEmpty()) {
			return null;
		}
		return (generation, code) -> types.forEach((type) -> register(generation.getRuntimeHints().reflection(), type));
	}

	private static boolean hasTools(Class<?> type) {
		try {
			return !MethodTools.annotatedMethods(type).isEmpty();
		}
		catch (IllegalStateException | LinkageError ex) {
			logger.debug("Cannot look for tools in " + type.getName() + ", which needs an absent class", ex);
			return false;
		}
	}

	private static void register(ReflectionHints hints, Class<?> type) {
		DataHints data = new DataHints(hints);
		hints.registerType(type);
		if (KotlinDetector.isKotlinType(type)) {
			// Default arguments are reached by methods that the compiler adds.
			hints.registerType(type, MemberCategory.INVOKE_DECLARED_METHODS);
		}
		for (Method method : MethodTools.annotatedMethods(type)) {
			hints.registerMethod(method, ExecutableMode.INVOKE);
			// Behind a JDK proxy it is the interface's method that is called.
			hints.registerMethod(ClassUtils.getInterfaceMethodIfPossible(method, type), ExecutableMode.INVOKE);
			data.register(ResolvableType.forMethodReturnType(method, type));
			Set<Integer> supplied = new SuppliedParameters(method, type, List.of()).indexes();
			Parameter[] parameters = method.getParameters();
			for (int i = 0; i < parameters.length; i++) {
				if (!supplied.contains(i)) {
					data.register(ResolvableType.forMethodParameter(method, i, type));
					data.registerValidators(parameters[i]);
				}
			}
		}
	}

}
