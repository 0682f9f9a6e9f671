package dev.toolcall.concurrent;

import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import java.util.stream.Stream;

import dev.toolcall.Internal;
import io.micrometer.context.ContextRegistry;
import io.micrometer.context.ContextSnapshot;
import io.micrometer.context.ContextSnapshotFactory;
import io.micrometer.context.ThreadLocalAccessor;
import org.jspecify.annotations.Nullable;
import org.slf4j.MDC;
import reactor.core.scheduler.Schedulers;
import reactor.util.context.Context;
import reactor.util.context.ContextView;

import org.springframework.context.i18n.LocaleContextHolder;
import org.springframework.context.i18n.LocaleContextThreadLocalAccessor;
import org.springframework.util.Assert;
import org.springframework.util.ClassUtils;
import org.springframework.web.context.request.RequestContextHolder;

/**
 * Carries the caller's thread-locals to the threads that work for it, by way of the
 * Reactor context: all that Micrometer's global registry knows, such as the security
 * context and the trace, and also the MDC, the locale and the request's attributes.
 */
@Internal
public final class CallerContext {

	/** How many runs may stand inside each other, by tools that start runs. */
	public static final int MAX_DEPTH = 5;

	private static final String DEPTH_KEY = "toolcall.depth";

	private static final ThreadLocal<@Nullable Integer> DEPTH = new ThreadLocal<>();

	private static final ThreadLocal<@Nullable UntrustedMark> MARK = new ThreadLocal<>();

	private static final ContextSnapshotFactory GLOBAL = factory(ContextRegistry.getInstance());

	// Apart from the global registry, which would change the application's own pipelines.
	private static final ContextRegistry OWN_REGISTRY = ownRegistry();

	private static final ContextSnapshotFactory OWN = factory(OWN_REGISTRY);

	private static final List<Class<?>> TRANSACTION_KEYS = Stream.of("TransactionContext", "TransactionContextHolder")
		.map("org.springframework.transaction.reactive."::concat)
		.filter((name) -> ClassUtils.isPresent(name, CallerContext.class.getClassLoader()))
		.<Class<?>>map((name) -> ClassUtils.resolveClassName(name, CallerContext.class.getClassLoader()))
		.toList();

	private CallerContext() {
	}

	/** Carry one more thread-local, until it is unregistered. */
	public static void register(ThreadLocalAccessor<?> accessor) {
		OWN_REGISTRY.registerThreadLocalAccessor(accessor);
	}

	public static void unregister(String key) {
		OWN_REGISTRY.removeThreadLocalAccessor(key);
	}

	/** Return this thread's values. */
	public static Context capture() {
		return OWN.captureAll().updateContext(GLOBAL.captureAll().updateContext(Context.empty()));
	}

	/** Put a context's values on this thread, and no others, until the scope closes. */
	public static ContextSnapshot.Scope restore(ContextView context) {
		ContextSnapshot.Scope global = GLOBAL.setThreadLocalsFrom(context);
		ContextSnapshot.Scope own = OWN.setThreadLocalsFrom(context);
		return () -> {
			try (global) {
				own.close();
			}
		};
	}

	/** Return how many runs are under way around this one, itself included. */
	public static int depth(ContextView context) {
		return context.hasKey(DEPTH_KEY) ? context.<Integer>get(DEPTH_KEY) : 0;
	}

	/**
	 * Return the context of a run that starts within the given one. It has none of the
	 * caller's reactive transaction, whose rollback would undo what the log says is done.
	 */
	public static Context deeper(Context context) {
		Context deeper = LateFailures.loggedIn(context).put(DEPTH_KEY, depth(context) + 1);
		for (Class<?> key : TRANSACTION_KEYS) {
			deeper = deeper.delete(key);
		}
		return deeper;
	}

	/** Return a context with nothing of a caller's, but how deep their work stands. */
	public static Context blank(ContextView context) {
		return Context.of(DEPTH_KEY, depth(context));
	}

	/** Refuse to wait on an event loop, before any work starts. */
	public static void assertMayBlock(String method, String wayOut) {
		Assert.state(!Schedulers.isInNonBlockingThread(), () -> "%s waits, and thread %s must not. %s".formatted(method,
				Thread.currentThread().getName(), wayOut));
	}

	private static ContextSnapshotFactory factory(ContextRegistry registry) {
		return ContextSnapshotFactory.builder().contextRegistry(registry).clearMissing(true).build();
	}

	private static ContextRegistry ownRegistry() {
		ContextRegistry registry = new ContextRegistry().loadContextAccessors()
			.registerThreadLocalAccessor(DEPTH_KEY, DEPTH::get, DEPTH::set, () -> DEPTH.set(null))
			.registerThreadLocalAccessor(UntrustedMark.KEY, MARK::get, MARK::set, () -> MARK.set(null))
			.<Map<String, String>>registerThreadLocalAccessor("toolcall.mdc", MDC::getCopyOfContextMap,
					MDC::setContextMap, clearing(MDC::getCopyOfContextMap, MDC::clear))
			.registerThreadLocalAccessor(LocaleContextThreadLocalAccessor.KEY, LocaleContextHolder::getLocaleContext,
					LocaleContextHolder::setLocaleContext,
					clearing(LocaleContextHolder::getLocaleContext, LocaleContextHolder::resetLocaleContext));
		// This accessor keeps attributes usable while a
		// response streams, but needs the Servlet API.
		if (ClassUtils.isPresent("jakarta.servlet.http.HttpServletRequest", CallerContext.class.getClassLoader())) {
			return registry.registerThreadLocalAccessor(new CallerRequest.Accessor());
		}
		return registry.registerThreadLocalAccessor("toolcall.request", RequestContextHolder::getRequestAttributes,
				RequestContextHolder::setRequestAttributes,
				clearing(RequestContextHolder::getRequestAttributes, RequestContextHolder::resetRequestAttributes));
	}

	/** Removing a thread-local costs many times what reading one does. */
	private static Runnable clearing(Supplier<@Nullable Object> value, Runnable clear) {
		return () -> {
			if (value.get() != null) {
				clear.run();
			}
		};
	}

}
