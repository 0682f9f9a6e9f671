package dev.toolcall.tool;

import java.lang.reflect.Method;
import java.lang.reflect.Proxy;
import java.util.ArrayList;
import java.util.List;

import dev.toolcall.Internal;
import dev.toolcall.tool.ToolFunction.BeanMethod;
import org.jspecify.annotations.Nullable;

import org.springframework.aop.TargetSource;
import org.springframework.aop.framework.Advised;
import org.springframework.aop.scope.ScopedObject;
import org.springframework.aop.support.AopUtils;
import org.springframework.core.DecoratingProxy;
import org.springframework.util.ClassUtils;

/**
 * What one call of a tool's method goes to. A lazy, scoped or prototype bean shows its
 * class only now, and that class may have annotations which its declared type lacks.
 *
 * @param exposed the object that is called
 * @param object the object behind all of its proxies
 * @param method the method as that object's class has it
 * @param proxies those of the proxies whose advice sees that class
 */
@Internal
public record ToolTarget(Object exposed, Object object, BeanMethod method, List<Advised> proxies) {

	static ToolTarget of(BeanMethod declared, Object bean) {
		// Once, since a scope may give another object each time that it is asked.
		Object exposed = (bean instanceof ScopedObject scoped && bean instanceof Advised proxy
				&& proxy.getAdvisorCount() == 1) ? scoped.getTargetObject() : bean;
		List<Advised> proxies = new ArrayList<>();
		Object object = exposed;
		while (object instanceof Advised proxy) {
			if (Proxy.isProxyClass(object.getClass())) {
				// To the advice before it, a JDK proxy shows its interfaces alone.
				proxies.clear();
			}
			proxies.add(proxy);
			Object behind = behind(proxy.getTargetSource());
			if (behind == null) {
				break;
			}
			object = behind;
		}
		return new ToolTarget(exposed, object, specific(declared, object), proxies);
	}

	private static @Nullable Object behind(TargetSource source) {
		try {
			Object target = source.getTarget();
			if (target != null && !source.isStatic()) {
				source.releaseTarget(target);
			}
			return target;
		}
		catch (Exception ex) {
			throw new IllegalStateException("The tool's proxy has no object to call", ex);
		}
	}

	private static BeanMethod specific(BeanMethod declared, Object object) {
		Class<?> type = ClassUtils
			.getUserClass((object instanceof DecoratingProxy opaque) ? opaque.getDecoratedClass() : object.getClass());
		if (type == declared.targetClass() || Proxy.isProxyClass(type) || ClassUtils.isLambdaClass(type)) {
			return declared;
		}
		Method method = AopUtils.getMostSpecificMethod(declared.method(), type);
		return method.getDeclaringClass().isAssignableFrom(type) ? new BeanMethod(declared.beanName(), type, method)
				: declared;
	}

}
