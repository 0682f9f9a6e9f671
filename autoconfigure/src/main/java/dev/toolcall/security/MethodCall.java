package dev.toolcall.security;

import java.lang.reflect.AccessibleObject;
import java.lang.reflect.Method;
import java.util.Objects;

import dev.toolcall.tool.ToolFunction;
import dev.toolcall.tool.ToolFunction.BeanMethod;
import dev.toolcall.tool.ToolTarget;
import org.aopalliance.intercept.MethodInvocation;
import org.jspecify.annotations.Nullable;

import org.springframework.util.function.SingletonSupplier;

/**
 * A call of a tool's method as Spring Security's expressions see it. It is never made.
 */
final class MethodCall implements MethodInvocation {

	private final BeanMethod method;

	private final SingletonSupplier<ToolTarget> target;

	private final @Nullable Object @Nullable [] arguments;

	private int argumentReads;

	/** Create a call that the model has yet to make. */
	MethodCall(ToolFunction tool) {
		this.method = Objects.requireNonNull(tool.method());
		this.target = SingletonSupplier.of(() -> Objects.requireNonNull(tool.target()));
		this.arguments = null;
	}

	MethodCall(ToolTarget target, @Nullable Object[] arguments) {
		this.method = target.method();
		this.target = SingletonSupplier.of(target);
		this.arguments = arguments;
	}

	BeanMethod method() {
		return this.method;
	}

	boolean hasArguments() {
		return this.arguments != null;
	}

	/** Return how often the arguments were asked for. */
	int argumentReads() {
		return this.argumentReads;
	}

	@Override
	public Object getThis() {
		return this.target.obtain().object();
	}

	@Override
	public Method getMethod() {
		return this.method.method();
	}

	@Override
	public @Nullable Object[] getArguments() {
		this.argumentReads++;
		return (this.arguments != null) ? this.arguments : new Object[getMethod().getParameterCount()];
	}

	@Override
	public AccessibleObject getStaticPart() {
		return getMethod();
	}

	@Override
	public Object proceed() {
		throw new IllegalStateException("A security rule cannot call the tool that it guards");
	}

}
