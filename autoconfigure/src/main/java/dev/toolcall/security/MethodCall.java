package dev.toolcall.security;

import java.lang.reflect.AccessibleObject;
import java.lang.reflect.Method;
import java.util.Objects;

import dev.toolcall.tool.ToolFunction;
import org.aopalliance.intercept.MethodInvocation;
import org.jspecify.annotations.Nullable;

import org.springframework.aop.framework.AopProxyUtils;

/**
 * A call of a tool's method as Spring Security's expressions see it. It is never made.
 */
final class MethodCall implements MethodInvocation {

	private final ToolFunction tool;

	private final @Nullable Object @Nullable [] arguments;

	private @Nullable Object exposed;

	private int argumentReads;

	/**
	 * Create a call.
	 * @param arguments its arguments, or {@code null} before the model has made one
	 */
	MethodCall(ToolFunction tool, @Nullable Object @Nullable [] arguments) {
		this.tool = tool;
		this.arguments = arguments;
	}

	boolean hasArguments() {
		return this.arguments != null;
	}

	/** Return how often the arguments were asked for. */
	int argumentReads() {
		return this.argumentReads;
	}

	/** Return the object that is called, with any proxy before it. */
	Object exposed() {
		if (this.exposed == null) {
			this.exposed = Objects.requireNonNull(this.tool.target()).exposed();
		}
		return this.exposed;
	}

	@Override
	public Object getThis() {
		return Objects.requireNonNullElse(AopProxyUtils.getSingletonTarget(exposed()), exposed());
	}

	@Override
	public Method getMethod() {
		return Objects.requireNonNull(this.tool.method()).method();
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
