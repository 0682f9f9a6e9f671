package dev.toolcall.discovery;

import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Stream;

import dev.toolcall.Internal;
import dev.toolcall.tool.MethodTools;
import dev.toolcall.tool.ParameterResolver;
import dev.toolcall.tool.ToolFunction;
import dev.toolcall.tool.ToolRegistry;
import dev.toolcall.tool.ToolRuntime;
import org.apache.commons.logging.Log;
import org.apache.commons.logging.LogFactory;
import org.jspecify.annotations.Nullable;

import org.springframework.aop.scope.ScopedProxyUtils;
import org.springframework.beans.factory.BeanFactory;
import org.springframework.beans.factory.BeanFactoryAware;
import org.springframework.beans.factory.DisposableBean;
import org.springframework.beans.factory.FactoryBean;
import org.springframework.beans.factory.SmartInitializingSingleton;
import org.springframework.beans.factory.config.BeanPostProcessor;
import org.springframework.beans.factory.config.ConfigurableListableBeanFactory;
import org.springframework.beans.factory.support.AbstractBeanDefinition;
import org.springframework.core.Ordered;
import org.springframework.core.annotation.AnnotatedElementUtils;
import org.springframework.stereotype.Component;

/**
 * Finds the {@code @Tool} methods of an application's beans, and registers them. It goes
 * by bean names and types, and each call looks its bean up, so no bean is created early
 * and a tool's bean may inject the orchestrator. A bean whose declared type hides its
 * tools is found once it is created.
 */
@Internal
public final class ToolBeanPostProcessor
		implements BeanPostProcessor, BeanFactoryAware, SmartInitializingSingleton, DisposableBean, Ordered {

	private static final Log logger = LogFactory.getLog(ToolBeanPostProcessor.class);

	private final Set<Class<?>> withoutTools = ConcurrentHashMap.newKeySet(256);

	/** The classes of beans with tools, as seen on their instances. */
	private final Map<String, BeanClasses> seen = new ConcurrentHashMap<>();

	private final Map<String, Registration> registrations = new HashMap<>();

	private @Nullable ConfigurableListableBeanFactory beanFactory;

	private volatile @Nullable ToolRegistry registry;

	@Override
	public void setBeanFactory(BeanFactory beanFactory) {
		this.beanFactory = (ConfigurableListableBeanFactory) beanFactory;
	}

	@Override
	public int getOrder() {
		return Ordered.LOWEST_PRECEDENCE;
	}

	@Override
	public Object postProcessAfterInitialization(Object bean, String beanName) {
		if (bean instanceof ToolRegistry created && this.registry == null && isMain(beanName)) {
			// Now, and not only at the end, for beans that use it while they start.
			start(created);
		}
		else if (!(bean instanceof FactoryBean) && !ScopedProxyUtils.isScopedTarget(beanName)) {
			BeanClasses classes = BeanClasses.of(bean);
			if (hasTools(classes.target()) && !classes.equals(this.seen.get(beanName))
					&& beanFactory().containsBean(beanName)) {
				this.seen.put(beanName, classes);
				register(beanName, classes);
			}
		}
		return bean;
	}

	@Override
	public void afterSingletonsInstantiated() {
		ToolRegistry registry = (this.registry != null) ? this.registry : beanFactory().getBean(ToolRegistry.class);
		start(registry);
		registry.methods().use(registry.runner().extensions().get(ParameterResolver.class));
		List<ToolFunction> revised = registry.registered()
			.stream()
			.map(registry.methods()::revise)
			.filter(Objects::nonNull)
			.toList();
		if (!revised.isEmpty()) {
			registry.replace(revised.stream().map(ToolFunction::name).toList(), revised);
		}
		StartupReport.log(registry);
	}

	/** The registry may be a parent context's, which outlives these beans. */
	@Override
	public synchronized void destroy() {
		ToolRegistry registry = this.registry;
		if (registry != null) {
			this.registrations.values().forEach((registration) -> registry.replace(registration.names(), List.of()));
		}
	}

	private boolean isMain(String beanName) {
		List<String> candidates = Stream.of(beanFactory().getBeanNamesForType(ToolRegistry.class, true, false))
			.filter((name) -> !beanFactory().containsBeanDefinition(name)
					|| !(beanFactory().getMergedBeanDefinition(name) instanceof AbstractBeanDefinition definition)
					|| definition.isDefaultCandidate())
			.toList();
		return candidates.equals(List.of(beanName));
	}

	private void start(ToolRegistry registry) {
		registry.join(beanFactory().getBean(ToolRuntime.class));
		this.registry = registry;
		beansWithTools().forEach(this::register);
	}

	private Map<String, BeanClasses> beansWithTools() {
		Map<String, BeanClasses> beans = new LinkedHashMap<>();
		for (String name : beanFactory().getBeanNamesForType(Object.class, true, false)) {
			if (!ScopedProxyUtils.isScopedTarget(name) && !name.startsWith(BeanFactory.FACTORY_BEAN_PREFIX)) {
				BeanClasses classes = BeanClasses.of(beanFactory(), name, this.seen.get(name));
				if (classes != null && hasTools(classes.target())) {
					beans.put(name, classes);
				}
			}
		}
		return beans;
	}

	private synchronized void register(String beanName, BeanClasses classes) {
		ToolRegistry registry = this.registry;
		Registration before = this.registrations.get(beanName);
		if (registry == null || (before != null && before.classes().equals(classes))) {
			return;
		}
		List<ToolFunction> tools = registry.methods()
			.annotated(beanName, classes.target(), classes.exposed(), () -> beanFactory().getBean(beanName),
					() -> beansWithTools().values().stream().map(BeanClasses::target));
		// A proxy that appears later is checked, but changes none of the tools.
		if (before == null || before.classes().target() != classes.target()) {
			registry.replace((before != null) ? before.names() : List.of(), tools);
		}
		this.registrations.put(beanName, new Registration(classes, tools.stream().map(ToolFunction::name).toList()));
	}

	private boolean hasTools(Class<?> type) {
		if (this.withoutTools.contains(type)) {
			return false;
		}
		boolean found = false;
		try {
			found = !isFrameworkClass(type) && !MethodTools.annotatedMethods(type).isEmpty();
		}
		catch (IllegalStateException | LinkageError ex) {
			// Spring fails on the same class if the bean is ever created.
			logger.debug("Cannot look for tools in " + type.getName() + ", which needs an absent class", ex);
		}
		if (!found) {
			this.withoutTools.add(type);
		}
		return found;
	}

	/** Spring's own rule for classes that are not worth the time to read. */
	private static boolean isFrameworkClass(Class<?> type) {
		return type.getName().startsWith("org.springframework.")
				&& !AnnotatedElementUtils.isAnnotated(type, Component.class);
	}

	private ConfigurableListableBeanFactory beanFactory() {
		return Objects.requireNonNull(this.beanFactory);
	}

	private record Registration(BeanClasses classes, List<String> names) {
	}

}
