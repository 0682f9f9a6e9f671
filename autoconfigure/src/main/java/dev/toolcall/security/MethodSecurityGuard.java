package dev.toolcall.security;

import java.lang.ref.Reference;
import java.lang.ref.WeakReference;
import java.lang.reflect.Modifier;
import java.util.List;
import java.util.Objects;

import dev.toolcall.Internal;
import dev.toolcall.tool.CallGuard;
import dev.toolcall.tool.MethodAdvice;
import dev.toolcall.tool.ToolFilter;
import dev.toolcall.tool.ToolFunction;
import dev.toolcall.tool.ToolFunction.BeanMethod;
import dev.toolcall.tool.ToolInvocation;
import dev.toolcall.tool.ToolTarget;
import org.apache.commons.logging.Log;
import org.apache.commons.logging.LogFactory;
import org.jspecify.annotations.Nullable;

import org.springframework.beans.factory.SmartInitializingSingleton;
import org.springframework.context.ApplicationContext;
import org.springframework.core.NestedExceptionUtils;
import org.springframework.core.annotation.AnnotatedElementUtils;
import org.springframework.core.annotation.AnnotationConfigurationException;
import org.springframework.expression.ExpressionException;
import org.springframework.security.access.AccessDeniedException;
import org.springframework.security.authentication.AnonymousAuthenticationToken;
import org.springframework.security.authorization.method.HandleAuthorizationDenied;
import org.springframework.security.core.Authentication;
import org.springframework.security.core.authority.AuthorityUtils;
import org.springframework.util.ClassUtils;
import org.springframework.util.function.SingletonSupplier;

/**
 * Puts each call of a tool's method through Spring Security's interceptors. They are
 * reached only after a person was asked, so the rules are also evaluated ahead of them:
 * before each turn, to hide what the caller cannot use, and before each call.
 */
@Internal
public final class MethodSecurityGuard implements ToolFilter, CallGuard, MethodAdvice, SmartInitializingSingleton {

	private static final Log logger = LogFactory.getLog(MethodSecurityGuard.class);

	static final Authentication ANONYMOUS = new AnonymousAuthenticationToken("toolcall", "anonymousUser",
			AuthorityUtils.createAuthorityList("ROLE_ANONYMOUS"));

	private final SecurityCallers callers;

	private final SingletonSupplier<Rules> rules;

	private final SingletonSupplier<Interceptors> interceptors;

	/** The last list that had no rule in it. Turn after turn brings the same one. */
	private volatile Reference<List<ToolFunction>> unguarded = new WeakReference<>(List.of());

	public MethodSecurityGuard(SecurityCallers callers, ApplicationContext context, String rolePrefix) {
		this.callers = callers;
		SingletonSupplier<SecuritySetup> setup = SingletonSupplier.of(() -> new SecuritySetup(context, rolePrefix));
		this.rules = SingletonSupplier.of(() -> new Rules(setup.obtain()));
		this.interceptors = SingletonSupplier.of(() -> new Interceptors(setup.obtain()));
	}

	/** Look the beans up at the end of start-up, so that no event loop has to. */
	@Override
	public void afterSingletonsInstantiated() {
		this.rules.obtain();
	}

	@Override
	public Stage stage() {
		return Stage.GUARD;
	}

	@Override
	public boolean blocking() {
		return false;
	}

	@Override
	public boolean blocksOn(List<ToolFunction> tools) {
		if (tools == this.unguarded.get()) {
			return false;
		}
		if (tools.stream().anyMatch(this::isGuarded)) {
			return true;
		}
		this.unguarded = new WeakReference<>(tools);
		return false;
	}

	@Override
	public List<ToolFunction> filter(List<ToolFunction> tools, Context context) {
		if (!blocksOn(tools)) {
			return tools;
		}
		Authentication caller = caller();
		List<ToolFunction> shown = tools.stream().filter((tool) -> isShown(tool, caller)).toList();
		return (shown.size() == tools.size()) ? tools : shown;
	}

	@Override
	public boolean permits(ToolInvocation invocation) {
		ToolFunction tool = Objects.requireNonNull(invocation.tool());
		BeanMethod declared = tool.method();
		// Behind an abstract type, there may be rules that only the object shows.
		if (declared == null || !(isIntercepted(declared) || isGuarded(tool)
				|| Modifier.isAbstract(declared.targetClass().getModifiers()))) {
			return true;
		}
		ToolTarget target = tool.target();
		if (target == null) {
			return permitsReplaced(tool, declared);
		}
		if (this.rules.obtain().of(target.method()).isEmpty() || (isHandled(target.method()) && !tool.approval())) {
			return true;
		}
		@Nullable Object[] arguments = invocation.methodArguments(target);
		if (passes(new MethodCall(target, arguments))) {
			return true;
		}
		try {
			this.interceptors.obtain().refuse(target, arguments);
		}
		catch (Throwable ex) {
			logger.debug(tool + " was refused to its caller", ex);
		}
		return false;
	}

	@Override
	public boolean supports(BeanMethod method) {
		return isIntercepted(method) || Interceptors.isPublishing(method.method());
	}

	@Override
	public @Nullable Object invoke(ToolTarget target, @Nullable Object[] arguments, Next next) throws Throwable {
		Authentication caller = this.callers.current();
		Object returned = intercept(target, arguments, next);
		return (caller != null) ? ReactiveCaller.signIn(returned, caller) : returned;
	}

	private @Nullable Object intercept(ToolTarget target, @Nullable Object[] arguments, Next next) throws Throwable {
		if (!isHandled(target.method()) || passes(new MethodCall(target, arguments))) {
			return this.interceptors.obtain().invoke(target, arguments, next);
		}
		try {
			return this.interceptors.obtain().refuse(target, arguments);
		}
		catch (IllegalArgumentException | ExpressionException | AnnotationConfigurationException ex) {
			throw new AccessDeniedException("The rule cannot be evaluated", ex);
		}
	}

	/** A handler has taken the method's place, so there is no call to intercept. */
	private boolean permitsReplaced(ToolFunction tool, BeanMethod method) {
		return this.interceptors.obtain()
			.of(method)
			.stream()
			.allMatch((advisor) -> Safeguard.SECURED.isEnforcedBy(advisor) || Safeguard.JSR_250.isEnforcedBy(advisor))
				&& passes(new MethodCall(tool));
	}

	/** Return whether a refusal may end in a value, which only the call can return. */
	private static boolean isHandled(BeanMethod method) {
		return AnnotatedElementUtils.hasAnnotation(method.method(), HandleAuthorizationDenied.class)
				|| AnnotatedElementUtils.hasAnnotation(method.targetClass(), HandleAuthorizationDenied.class);
	}

	private boolean passes(MethodCall call) {
		try {
			return permits(caller(), call);
		}
		catch (RuntimeException ex) {
			logger.warn("A call of " + ClassUtils.getQualifiedMethodName(call.getMethod())
					+ " was refused, since its security rule cannot be evaluated", ex);
			return false;
		}
	}

	private boolean isShown(ToolFunction tool, Authentication caller) {
		try {
			return !isGuarded(tool) || permits(caller, new MethodCall(tool));
		}
		catch (RuntimeException ex) {
			// The call decides, and reports a broken rule. For nobody, a rule such as
			// "principal.tenant == 'a'" is bound to fail.
			logger.debug(tool + " has a security rule that cannot be evaluated before the call", ex);
			return SecurityCallers.isSignedIn(caller);
		}
	}

	private boolean permits(Authentication caller, MethodCall call) {
		try {
			return this.rules.obtain().of(call.method()).stream().allMatch((rule) -> rule.permits(caller, call));
		}
		catch (RuntimeException ex) {
			if (NestedExceptionUtils.getMostSpecificCause(ex) instanceof AccessDeniedException) {
				return false;
			}
			throw ex;
		}
	}

	private boolean isIntercepted(BeanMethod method) {
		return !this.interceptors.obtain().of(method).isEmpty();
	}

	private boolean isGuarded(ToolFunction tool) {
		return !this.rules.obtain().of(tool.method()).isEmpty();
	}

	private Authentication caller() {
		return Objects.requireNonNullElse(this.callers.current(), ANONYMOUS);
	}

}
