package dev.toolcall.security;

import java.util.Map;
import java.util.Objects;
import java.util.Set;

import dev.toolcall.Internal;
import dev.toolcall.review.Requester;
import dev.toolcall.review.ReviewSecurity;
import dev.toolcall.review.Reviews;
import org.apache.commons.logging.Log;
import org.apache.commons.logging.LogFactory;
import org.jspecify.annotations.Nullable;
import reactor.util.context.ContextView;

import org.springframework.context.ApplicationContext;
import org.springframework.core.NestedExceptionUtils;
import org.springframework.security.access.AccessDeniedException;
import org.springframework.security.access.expression.method.MethodSecurityExpressionHandler;
import org.springframework.security.core.Authentication;
import org.springframework.util.ConcurrentReferenceHashMap;
import org.springframework.util.StringUtils;
import org.springframework.util.function.SingletonSupplier;

/**
 * Gives reviews the application's own security expressions and users.
 */
@Internal
public final class SpringReviewSecurity implements ReviewSecurity {

	private static final Log logger = LogFactory.getLog(Reviews.class);

	private final SecurityCallers callers;

	private final ApplicationContext context;

	private final SingletonSupplier<SecuritySetup> setup;

	private final SingletonSupplier<RequesterSignIn> signIn;

	private final Map<String, StrictExpression> expressions = new ConcurrentReferenceHashMap<>();

	public SpringReviewSecurity(SecurityCallers callers, ApplicationContext context, String rolePrefix) {
		this.callers = callers;
		this.context = context;
		this.setup = SingletonSupplier.of(() -> new SecuritySetup(context, rolePrefix));
		this.signIn = SingletonSupplier.of(() -> new RequesterSignIn(context));
	}

	@Override
	public Set<String> check(String expression, Set<String> variables) {
		return parse(expression).check(variables, MethodSecurityGuard.ANONYMOUS, this.context);
	}

	@Override
	public @Nullable Boolean evaluate(String expression, Map<String, @Nullable Object> variables) {
		try {
			return parse(expression)
				.holds(Objects.requireNonNullElse(this.callers.current(), MethodSecurityGuard.ANONYMOUS), variables);
		}
		catch (RuntimeException ex) {
			Throwable cause = NestedExceptionUtils.getMostSpecificCause(ex);
			if (!(cause instanceof StrictExpression.MetNull || cause instanceof AccessDeniedException)) {
				logger.warn("The rule \"" + expression + "\" of a review cannot be evaluated, and fails closed", ex);
			}
			return null;
		}
	}

	@Override
	public boolean canSignIn() {
		return this.signIn.obtain().isPossible();
	}

	@Override
	public boolean hasAuthenticator() {
		return this.signIn.obtain().hasAuthenticator();
	}

	@Override
	public @Nullable Requester caller(String name) {
		Authentication caller = this.callers.current();
		return (caller != null && SecurityCallers.isSignedIn(caller) && StringUtils.hasLength(caller.getName()))
				? this.signIn.obtain().note(name, caller) : null;
	}

	@Override
	public ContextView signIn(Requester requester) {
		return this.callers.caller(this.signIn.obtain().signIn(requester)).context();
	}

	private StrictExpression parse(String text) {
		MethodSecurityExpressionHandler handler = this.setup.obtain().handler();
		return this.expressions.computeIfAbsent(text, (absent) -> new StrictExpression(handler, text));
	}

}
