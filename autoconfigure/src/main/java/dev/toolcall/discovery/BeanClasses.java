package dev.toolcall.discovery;

import dev.toolcall.tool.MethodTools;
import org.jspecify.annotations.Nullable;

import org.springframework.aop.scope.ScopedObject;
import org.springframework.aop.scope.ScopedProxyUtils;
import org.springframework.beans.factory.FactoryBean;
import org.springframework.beans.factory.config.ConfigurableListableBeanFactory;
import org.springframework.util.ClassUtils;

/**
 * The two classes of a bean that matter to its tools.
 *
 * @param target the class that holds the annotations
 * @param exposed the class of the object that is called, which may be a proxy's
 */
record BeanClasses(Class<?> target, Class<?> exposed) {

	static BeanClasses of(Object bean) {
		return new BeanClasses(MethodTools.targetClass(bean), bean.getClass());
	}

	/**
	 * Find out what can be known of a bean without creating it.
	 * @param seen what an earlier instance showed
	 */
	static @Nullable BeanClasses of(ConfigurableListableBeanFactory beans, String name, @Nullable BeanClasses seen) {
		Object singleton = beans.isCurrentlyInCreation(name) ? null : beans.getSingleton(name);
		if (singleton != null && !(singleton instanceof FactoryBean)) {
			return of(singleton);
		}
		Class<?> exposed = beans.getType(name, false);
		if (exposed == null) {
			return seen;
		}
		String scopedName = ScopedProxyUtils.getTargetBeanName(name);
		if (ScopedObject.class.isAssignableFrom(exposed) && beans.containsBeanDefinition(scopedName)) {
			return new BeanClasses(declared(beans, scopedName, exposed), exposed);
		}
		return (seen != null) ? seen : new BeanClasses(declared(beans, name, exposed), exposed);
	}

	/** A proxy's class may be predicted before there is an instance to look behind it. */
	private static Class<?> declared(ConfigurableListableBeanFactory beans, String name, Class<?> fallback) {
		Class<?> type = (beans.containsBeanDefinition(name) && !beans.isFactoryBean(name))
				? beans.getMergedBeanDefinition(name).getResolvableType().resolve() : null;
		return ClassUtils.getUserClass((type != null) ? type : fallback);
	}

}
