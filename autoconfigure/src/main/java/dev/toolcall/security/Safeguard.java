package dev.toolcall.security;

import java.lang.reflect.Method;

import jakarta.annotation.security.RolesAllowed;

import org.springframework.aop.Pointcut;
import org.springframework.aop.PointcutAdvisor;
import org.springframework.security.access.annotation.Secured;
import org.springframework.security.access.prepost.PostAuthorize;
import org.springframework.security.access.prepost.PostFilter;
import org.springframework.security.access.prepost.PreAuthorize;
import org.springframework.security.access.prepost.PreFilter;
import org.springframework.security.authorization.method.AuthorizeReturnObject;
import org.springframework.util.ClassUtils;

/**
 * The annotations of method security, by the interceptor that enforces them.
 */
enum Safeguard {

	PRE_FILTER(PreFiltered.class), PRE_AUTHORIZE(PreAuthorized.class), SECURED(ByAuthority.class),
	JSR_250(ByRole.class), RETURN_OBJECT(Proxied.class), POST_AUTHORIZE(PostAuthorized.class),
	POST_FILTER(PostFiltered.class);

	private static final Method ANY_METHOD = ClassUtils.getMethod(Object.class, "toString");

	private final Class<?> sample;

	Safeguard(Class<?> sample) {
		this.sample = sample;
	}

	/** Return whether it reads nothing of a call but its caller. */
	boolean isOnCallerAlone() {
		return this == SECURED || this == JSR_250;
	}

	/** Return whether reactive method security has an interceptor for it. */
	boolean hasReactiveForm() {
		return !isOnCallerAlone() && this != RETURN_OBJECT;
	}

	/** An advisor does not tell what it is for, so it is tried on a sample. */
	boolean isEnforcedBy(PointcutAdvisor advisor) {
		return matches(advisor, ANY_METHOD, this.sample) && !matches(advisor, ANY_METHOD, Safeguard.class);
	}

	static boolean matches(PointcutAdvisor advisor, Method method, Class<?> type) {
		Pointcut pointcut = advisor.getPointcut();
		return pointcut.getClassFilter().matches(type) && pointcut.getMethodMatcher().matches(method, type);
	}

	@PreFilter("false")
	private static final class PreFiltered {

	}

	@PreAuthorize("false")
	private static final class PreAuthorized {

	}

	@Secured("none")
	private static final class ByAuthority {

	}

	@RolesAllowed("none")
	private static final class ByRole {

	}

	@AuthorizeReturnObject
	private static final class Proxied {

	}

	@PostAuthorize("false")
	private static final class PostAuthorized {

	}

	@PostFilter("false")
	private static final class PostFiltered {

	}

}
