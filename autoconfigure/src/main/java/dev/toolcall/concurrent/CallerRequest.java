package dev.toolcall.concurrent;

import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Stream;

import org.jspecify.annotations.Nullable;

import org.springframework.aop.scope.ScopedProxyUtils;
import org.springframework.web.context.request.RequestAttributes;
import org.springframework.web.context.request.RequestAttributesThreadLocalAccessor;
import org.springframework.web.context.request.RequestContextHolder;
import org.springframework.web.context.request.ServletRequestAttributes;

/**
 * The attributes of the caller's servlet request, as a run's tools share them. Spring's
 * own are for one thread, and take no new bean once a controller has returned its stream.
 */
final class CallerRequest extends ServletRequestAttributes {

	private final ServletRequestAttributes delegate;

	private final Map<String, Object> added = new ConcurrentHashMap<>();

	private CallerRequest(ServletRequestAttributes delegate) {
		super(delegate.getRequest(), delegate.getResponse());
		this.delegate = delegate;
	}

	@Override
	public @Nullable Object getAttribute(String name, int scope) {
		Object value = (scope == SCOPE_REQUEST) ? this.added.get(name) : null;
		return (value != null) ? value : this.delegate.getAttribute(name, scope);
	}

	@Override
	public void setAttribute(String name, Object value, int scope) {
		if (scope != SCOPE_REQUEST) {
			this.delegate.setAttribute(name, value, scope);
			return;
		}
		// Parallel calls may each create a scoped bean. The scope reads back what is
		// stored, so they all go on with the first.
		if (ScopedProxyUtils.isScopedTarget(name) && this.added.putIfAbsent(name, value) != null) {
			return;
		}
		this.added.put(name, value);
		try {
			this.delegate.setAttribute(name, value, scope);
		}
		catch (IllegalStateException ex) {
			// The controller has returned, so the attribute lasts as long as the run.
		}
	}

	@Override
	public void removeAttribute(String name, int scope) {
		if (scope == SCOPE_REQUEST) {
			this.added.remove(name);
		}
		this.delegate.removeAttribute(name, scope);
	}

	@Override
	public String[] getAttributeNames(int scope) {
		Stream<String> own = (scope == SCOPE_REQUEST) ? this.added.keySet().stream() : Stream.empty();
		return Stream.concat(Stream.of(this.delegate.getAttributeNames(scope)), own).distinct().toArray(String[]::new);
	}

	@Override
	public void registerDestructionCallback(String name, Runnable callback, int scope) {
		this.delegate.registerDestructionCallback(name, callback, scope);
	}

	/** Carries them to a run's threads. */
	static final class Accessor extends RequestAttributesThreadLocalAccessor {

		@Override
		public @Nullable RequestAttributes getValue() {
			if (RequestContextHolder.getRequestAttributes() instanceof CallerRequest shared) {
				return shared;
			}
			RequestAttributes attributes = super.getValue();
			return (attributes instanceof ServletRequestAttributes servlet) ? new CallerRequest(servlet) : attributes;
		}

	}

}
