package dev.toolcall.tool;

import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.lang.reflect.Proxy;
import java.util.List;
import java.util.Objects;
import java.util.function.Supplier;

import dev.toolcall.schema.json.Binder.Bound;
import dev.toolcall.schema.kotlin.DefaultArguments;
import dev.toolcall.schema.kotlin.KotlinCall;
import dev.toolcall.tool.ToolFunction.BeanMethod;
import org.jspecify.annotations.Nullable;

import org.springframework.aop.support.AopUtils;
import org.springframework.core.BridgeMethodResolver;
import org.springframework.core.KotlinDetector;
import org.springframework.util.ClassUtils;
import org.springframework.util.ReflectionUtils;

/**
 * Calls a tool's method on an object that is looked up for each call, through whatever
 * proxy stands before it.
 */
final class MethodInvoker implements ToolFunction.Invoker {

	private final BeanMethod method;

	private final Supplier<Object> bean;

	private volatile @Nullable Resolved resolved;

	MethodInvoker(BeanMethod method, Supplier<Object> bean) {
		this.method = method;
		this.bean = bean;
	}

	@Override
	public @Nullable Object invoke(Bound<?> bound, ToolInvocation invocation) throws Throwable {
		ToolTarget target = target();
		Resolved resolved = resolve(target, invocation.extensions());
		MethodAdvice.Next chain = (arguments) -> resolved.call(target.exposed(), arguments, bound);
		for (MethodAdvice advice : resolved.advice()) {
			MethodAdvice.Next next = chain;
			chain = (arguments) -> advice.invoke(target, arguments, next);
		}
		return chain.proceed(resolved.arguments(bound, invocation.context()));
	}

	ToolTarget target() {
		return ToolTarget.of(this.method, this.bean.get());
	}

	@Nullable Object[] arguments(ToolTarget target, Bound<?> bound, ToolInvocation invocation) {
		return resolve(target, invocation.extensions()).arguments(bound, invocation.context());
	}

	@SuppressWarnings("ReferenceEquality")
	private Resolved resolve(ToolTarget target, Extensions extensions) {
		Class<?> type = target.exposed().getClass();
		BeanMethod actual = target.method();
		Resolved resolved = this.resolved;
		if (resolved == null || resolved.type() != type || resolved.targetClass() != actual.targetClass()
				|| resolved.extensions() != extensions) {
			Method callable = callable(this.method.method(), type);
			boolean kotlin = KotlinDetector.isKotlinType(this.method.method().getDeclaringClass());
			resolved = new Resolved(type, actual.targetClass(), extensions, callable,
					kotlin ? new KotlinCall(this.method.method(), callable) : null,
					new SuppliedParameters(actual.method(), actual.targetClass(),
							extensions.get(ParameterResolver.class)),
					extensions.get(MethodAdvice.class).stream().filter((advice) -> advice.supports(actual)).toList());
			this.resolved = resolved;
		}
		return resolved;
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

	/** All that stays the same while the object's classes and the application do. */
	private record Resolved(Class<?> type, Class<?> targetClass, Extensions extensions, Method callable,
			@Nullable KotlinCall kotlin, SuppliedParameters supplied, List<MethodAdvice> advice) {

		@Nullable Object[] arguments(Bound<?> bound, ToolContext context) {
			return DefaultArguments.erase(this.supplied.fill(values(bound), context));
		}

		@Nullable Object call(Object instance, @Nullable Object[] arguments, Bound<?> bound) throws Throwable {
			try {
				return (this.kotlin != null) ? this.kotlin.invoke(instance, arguments, values(bound))
						: this.callable.invoke(instance, arguments);
			}
			catch (InvocationTargetException ex) {
				throw ex.getTargetException();
			}
		}

		private static @Nullable Object[] values(Bound<?> bound) {
			return (@Nullable Object[]) Objects.requireNonNull(bound.value());
		}

	}

}
