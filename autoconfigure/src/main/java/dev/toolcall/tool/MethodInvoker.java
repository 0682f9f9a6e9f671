package dev.toolcall.tool;

import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.lang.reflect.Proxy;
import java.util.Objects;
import java.util.function.Supplier;

import dev.toolcall.schema.json.Binder.Bound;
import org.jspecify.annotations.Nullable;

import org.springframework.aop.support.AopUtils;
import org.springframework.core.BridgeMethodResolver;
import org.springframework.util.ClassUtils;
import org.springframework.util.ReflectionUtils;

/**
 * Calls a tool's method on an object that is looked up for each call, through whatever
 * proxy stands before it.
 */
final class MethodInvoker implements ToolFunction.Invoker {

	private final Method method;

	private final Supplier<Object> target;

	private volatile @Nullable Resolved resolved;

	MethodInvoker(Method method, Supplier<Object> target) {
		this.method = method;
		this.target = target;
	}

	@Override
	public @Nullable Object invoke(Bound<?> arguments, ToolContext context) throws Throwable {
		Object instance = this.target.get();
		Resolved resolved = this.resolved;
		if (resolved == null || resolved.type() != instance.getClass()) {
			resolved = new Resolved(instance.getClass(), callable(this.method, instance.getClass()));
			this.resolved = resolved;
		}
		try {
			return resolved.method().invoke(instance, arguments(this.method, arguments, context));
		}
		catch (InvocationTargetException ex) {
			throw ex.getTargetException();
		}
	}

	Object target() {
		return this.target.get();
	}

	static @Nullable Object[] arguments(Method method, Bound<?> bound, ToolContext context) {
		@Nullable Object[] values = ((@Nullable Object[]) Objects.requireNonNull(bound.value())).clone();
		Class<?>[] types = method.getParameterTypes();
		for (int i = 0; i < types.length; i++) {
			if (types[i] == ToolContext.class) {
				values[i] = context;
			}
		}
		return values;
	}

	/**
	 * Find the form of a method that reaches the target, and its advice, from an object
	 * of the given class.
	 * @throws IllegalArgumentException if there is none
	 */
	static Method callable(Method method, Class<?> type) {
		if (Modifier.isPrivate(method.getModifiers())) {
			throw new IllegalArgumentException(
					"a private method cannot be called through a proxy. Make it package-private or public.");
		}
		if (Modifier.isStatic(method.getModifiers())) {
			throw new IllegalArgumentException("a static method is no call on a bean. Make it an instance method.");
		}
		if (Modifier.isFinal(method.getModifiers()) && ClassUtils.getUserClass(type) != type) {
			throw new IllegalArgumentException("a final method cannot be called through the bean's class proxy. "
					+ "Remove 'final', or in Kotlin add 'open'.");
		}
		Method callable = method.getDeclaringClass().isAssignableFrom(type) ? method : onInterface(method, type);
		if (!callable.trySetAccessible()) {
			callable = ClassUtils.getPubliclyAccessibleMethodIfPossible(callable, type);
			if (!callable.trySetAccessible()) {
				throw new IllegalArgumentException("its module does not let it be called. Open the package.");
			}
		}
		return callable;
	}

	private static Method onInterface(Method method, Class<?> type) {
		for (Class<?> exposed : ClassUtils.getAllInterfacesForClassAsSet(type)) {
			for (Method candidate : exposed.getMethods()) {
				if (candidate.getName().equals(method.getName())
						&& method.equals(AopUtils.getMostSpecificMethod(candidate, method.getDeclaringClass()))) {
					return candidate;
				}
			}
		}
		Method same = ReflectionUtils.findMethod(type, method.getName(), method.getParameterTypes());
		if (same != null && !Proxy.isProxyClass(type)) {
			return BridgeMethodResolver.findBridgedMethod(same);
		}
		throw new IllegalArgumentException("the bean is a JDK proxy, and none of its interfaces has this method. "
				+ "Declare it on an interface, or set spring.aop.proxy-target-class=true.");
	}

	private record Resolved(Class<?> type, Method method) {
	}

}
