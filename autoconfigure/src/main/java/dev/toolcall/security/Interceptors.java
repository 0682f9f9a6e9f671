package dev.toolcall.security;

import java.lang.reflect.Method;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.EnumSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;

import dev.toolcall.tool.MethodAdvice.Next;
import dev.toolcall.tool.ToolFunction.BeanMethod;
import dev.toolcall.tool.ToolTarget;
import org.aopalliance.intercept.MethodInterceptor;
import org.jspecify.annotations.Nullable;
import org.reactivestreams.Publisher;

import org.springframework.aop.Advisor;
import org.springframework.aop.framework.ReflectiveMethodInvocation;
import org.springframework.context.ApplicationContext;
import org.springframework.core.KotlinDetector;
import org.springframework.security.authorization.AuthorizationDeniedException;
import org.springframework.security.authorization.method.AuthorizationAdvisor;
import org.springframework.util.ClassUtils;
import org.springframework.util.ConcurrentReferenceHashMap;
import org.springframework.util.function.SingletonSupplier;

/**
 * Takes calls through Spring Security's interceptors: the application's, and stand-ins
 * for those that it has not switched on.
 */
final class Interceptors {

	private static final String REACTIVE_CONFIGURATION = "org.springframework.security.config.annotation.method."
			+ "configuration.ReactiveAuthorizationManagerMethodSecurityConfiguration";

	private final Map<BeanMethod, List<AuthorizationAdvisor>> known = new ConcurrentReferenceHashMap<>();

	private final List<AuthorizationAdvisor> applications;

	private final boolean reactive;

	private final SingletonSupplier<StandIns> standIns;

	Interceptors(SecuritySetup setup) {
		ApplicationContext context = setup.context();
		this.applications = Stream
			.concat(context.getBeanProvider(MethodInterceptor.class).stream(),
					context.getBeanProvider(Advisor.class).stream().map(Advisor::getAdvice))
			.filter(AuthorizationAdvisor.class::isInstance)
			.map(AuthorizationAdvisor.class::cast)
			.distinct()
			.toList();
		this.reactive = ClassUtils.isPresent(REACTIVE_CONFIGURATION, context.getClassLoader()) && context
			.getBeanProvider(ClassUtils.resolveClassName(REACTIVE_CONFIGURATION, context.getClassLoader()))
			.getIfUnique() != null;
		this.standIns = SingletonSupplier.of(() -> new StandIns(setup));
	}

	/** Return all that a call of this method must pass, outermost first. */
	List<AuthorizationAdvisor> of(BeanMethod method) {
		return this.known.computeIfAbsent(method, this::select);
	}

	/** Make a call through those interceptors that its object's own proxies lack. */
	@Nullable Object invoke(ToolTarget target, @Nullable Object[] arguments, Next next) throws Throwable {
		List<AuthorizationAdvisor> lacking = of(target.method()).stream()
			.filter((advisor) -> !has(target, advisor))
			.toList();
		return lacking.isEmpty() ? next.proceed(arguments) : new Chain(target, arguments, lacking, next).proceed();
	}

	/**
	 * Have the interceptors refuse a call, which does not run whatever they decide. They
	 * publish the event, and a handler may give a value in place of the exception.
	 */
	@Nullable Object refuse(ToolTarget target, @Nullable Object[] arguments) throws Throwable {
		return new Chain(target, arguments, of(target.method()), (unused) -> {
			throw new AuthorizationDeniedException("Access Denied");
		}).proceed();
	}

	private List<AuthorizationAdvisor> select(BeanMethod method) {
		boolean publishing = isPublishing(method.method());
		List<AuthorizationAdvisor> chosen = new ArrayList<>();
		Set<Safeguard> enforced = EnumSet.noneOf(Safeguard.class);
		for (AuthorizationAdvisor advisor : this.applications) {
			if (Safeguard.matches(advisor, method.method(), method.targetClass())) {
				List<Safeguard> safeguards = Stream.of(Safeguard.values())
					.filter((safeguard) -> safeguard.isEnforcedBy(advisor))
					.toList();
				// A reactive interceptor fails on a method that returns no publisher.
				if (publishing || !this.reactive || safeguards.stream().noneMatch(Safeguard::hasReactiveForm)) {
					chosen.add(advisor);
					enforced.addAll(safeguards);
				}
			}
		}
		this.standIns.obtain().forMethods(publishing).forEach((safeguard, advisor) -> {
			if (!enforced.contains(safeguard) && Safeguard.matches(advisor, method.method(), method.targetClass())) {
				chosen.add(advisor);
			}
		});
		return chosen.stream().sorted(Comparator.comparingInt(AuthorizationAdvisor::getOrder)).toList();
	}

	static boolean isPublishing(Method method) {
		return Publisher.class.isAssignableFrom(method.getReturnType()) || KotlinDetector.isSuspendingFunction(method)
				|| method.getReturnType().getName().equals("kotlinx.coroutines.flow.Flow");
	}

	private static boolean has(ToolTarget target, AuthorizationAdvisor wanted) {
		return target.proxies()
			.stream()
			.flatMap((proxy) -> Stream.of(proxy.getAdvisors()))
			.anyMatch((advisor) -> advisor.getAdvice().equals(wanted.getAdvice()));
	}

	/** A call as a proxy would make it, but with no subclass of the object's class. */
	private static final class Chain extends ReflectiveMethodInvocation {

		private final Next next;

		Chain(ToolTarget target, @Nullable Object[] arguments, List<AuthorizationAdvisor> advisors, Next next) {
			super(target.exposed(), target.object(), target.method().method(), arguments, target.method().targetClass(),
					List.<Object>copyOf(advisors));
			this.next = next;
		}

		@Override
		protected @Nullable Object invokeJoinpoint() throws Throwable {
			return this.next.proceed(getArguments());
		}

	}

}
