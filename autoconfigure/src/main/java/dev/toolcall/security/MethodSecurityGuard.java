package dev.toolcall.security;

import java.lang.ref.Reference;
import java.lang.ref.WeakReference;
import java.util.List;
import java.util.Objects;

import dev.toolcall.Internal;
import dev.toolcall.tool.CallGuard;
import dev.toolcall.tool.ToolFilter;
import dev.toolcall.tool.ToolFunction;
import dev.toolcall.tool.ToolInvocation;
import org.apache.commons.logging.Log;
import org.apache.commons.logging.LogFactory;

import org.springframework.beans.factory.SmartInitializingSingleton;
import org.springframework.context.ApplicationContext;
import org.springframework.core.NestedExceptionUtils;
import org.springframework.security.access.AccessDeniedException;
import org.springframework.security.authentication.AnonymousAuthenticationToken;
import org.springframework.security.core.Authentication;
import org.springframework.security.core.authority.AuthorityUtils;
import org.springframework.util.function.SingletonSupplier;

/**
 * Applies the method security annotations of tools: before each turn, to hide what the
 * caller cannot use, and before each call. It does not rely on the bean's proxy, which
 * may be absent, and would be reached only after a person was asked.
 */
@Internal
public final class MethodSecurityGuard implements ToolFilter, CallGuard, SmartInitializingSingleton {

	private static final Log logger = LogFactory.getLog(MethodSecurityGuard.class);

	private static final Authentication ANONYMOUS = new AnonymousAuthenticationToken("toolcall", "anonymousUser",
			AuthorityUtils.createAuthorityList("ROLE_ANONYMOUS"));

	private final SecurityCallers callers;

	private final SingletonSupplier<Rules> rules;

	/** The last list that had no rule in it. Turn after turn brings the same one. */
	private volatile Reference<List<ToolFunction>> unguarded = new WeakReference<>(List.of());

	public MethodSecurityGuard(SecurityCallers callers, ApplicationContext context, String rolePrefix) {
		this.callers = callers;
		this.rules = SingletonSupplier.of(() -> new Rules(context, rolePrefix));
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
		try {
			return !isGuarded(tool) || permits(tool, caller(),
					new MethodCall(tool, invocation.methodArguments(Objects.requireNonNull(tool.target()))));
		}
		catch (RuntimeException ex) {
			logger.warn(tool + " was refused, since its security rule cannot be evaluated", ex);
			return false;
		}
	}

	private boolean isShown(ToolFunction tool, Authentication caller) {
		try {
			return !isGuarded(tool) || permits(tool, caller, new MethodCall(tool, null));
		}
		catch (RuntimeException ex) {
			// The call decides, and reports a broken rule. For nobody, a rule such as
			// "principal.tenant == 'a'" is bound to fail.
			logger.debug(tool + " has a security rule that cannot be evaluated before the call", ex);
			return SecurityCallers.isSignedIn(caller);
		}
	}

	private boolean permits(ToolFunction tool, Authentication caller, MethodCall call) {
		try {
			return this.rules.obtain().of(tool).stream().allMatch((rule) -> rule.permits(caller, call));
		}
		catch (RuntimeException ex) {
			if (NestedExceptionUtils.getMostSpecificCause(ex) instanceof AccessDeniedException) {
				return false;
			}
			throw ex;
		}
	}

	private boolean isGuarded(ToolFunction tool) {
		return !this.rules.obtain().of(tool).isEmpty();
	}

	private Authentication caller() {
		return Objects.requireNonNullElse(this.callers.current(), ANONYMOUS);
	}

}
