package dev.toolcall.security;

import java.lang.annotation.Annotation;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

import dev.toolcall.tool.ToolFunction;
import dev.toolcall.tool.ToolFunction.BeanMethod;
import jakarta.annotation.security.DenyAll;
import jakarta.annotation.security.PermitAll;
import jakarta.annotation.security.RolesAllowed;
import org.aopalliance.intercept.MethodInterceptor;
import org.aopalliance.intercept.MethodInvocation;
import org.jspecify.annotations.Nullable;

import org.springframework.aop.support.AopUtils;
import org.springframework.beans.factory.ObjectProvider;
import org.springframework.context.ApplicationContext;
import org.springframework.core.ResolvableType;
import org.springframework.security.access.PermissionEvaluator;
import org.springframework.security.access.annotation.Secured;
import org.springframework.security.access.expression.method.DefaultMethodSecurityExpressionHandler;
import org.springframework.security.access.expression.method.MethodSecurityExpressionHandler;
import org.springframework.security.access.hierarchicalroles.RoleHierarchy;
import org.springframework.security.access.prepost.PostAuthorize;
import org.springframework.security.access.prepost.PostFilter;
import org.springframework.security.access.prepost.PreAuthorize;
import org.springframework.security.access.prepost.PreFilter;
import org.springframework.security.authorization.AuthoritiesAuthorizationManager;
import org.springframework.security.authorization.AuthorizationManagerFactory;
import org.springframework.security.authorization.method.AuthorizationAdvisor;
import org.springframework.security.core.annotation.AnnotationTemplateExpressionDefaults;
import org.springframework.security.core.annotation.SecurityAnnotationScanners;
import org.springframework.util.Assert;
import org.springframework.util.ClassUtils;
import org.springframework.util.ConcurrentReferenceHashMap;

/**
 * Reads the rules of tools' methods, once each, as method security would: with its
 * scanners, and with the beans by which an application configures it.
 */
final class Rules {

	private static final boolean JSR_250 = ClassUtils.isPresent("jakarta.annotation.security.RolesAllowed",
			Rules.class.getClassLoader());

	/** These work on the call itself, and so only in a proxy. */
	private static final List<Class<? extends Annotation>> PROXY_ONLY = List.of(PreFilter.class, PostFilter.class,
			PostAuthorize.class);

	private final Map<BeanMethod, List<Rule>> known = new ConcurrentReferenceHashMap<>();

	private final AuthoritiesAuthorizationManager authorities = new AuthoritiesAuthorizationManager();

	private final String rolePrefix;

	private final MethodSecurityExpressionHandler handler;

	private final @Nullable AnnotationTemplateExpressionDefaults templates;

	private final List<AuthorizationAdvisor> advisors;

	Rules(ApplicationContext context, String rolePrefix) {
		this.rolePrefix = rolePrefix;
		this.handler = context.getBeanProvider(MethodSecurityExpressionHandler.class)
			.getIfUnique(() -> defaultHandler(context, rolePrefix));
		this.templates = context.getBeanProvider(AnnotationTemplateExpressionDefaults.class).getIfUnique();
		this.advisors = context.getBeanProvider(MethodInterceptor.class)
			.stream()
			.filter(AuthorizationAdvisor.class::isInstance)
			.map(AuthorizationAdvisor.class::cast)
			.toList();
		context.getBeanProvider(RoleHierarchy.class).ifUnique(this.authorities::setRoleHierarchy);
	}

	/** Return the rules that must all permit a call of this tool. */
	List<Rule> of(ToolFunction tool) {
		BeanMethod method = tool.method();
		if (method == null) {
			return List.of();
		}
		// Not computeIfAbsent, which would take a lock on an event loop.
		List<Rule> rules = this.known.get(method);
		if (rules == null) {
			rules = read(method);
			this.known.put(method, rules);
		}
		return rules;
	}

	private List<Rule> read(BeanMethod method) {
		List<Rule> rules = new ArrayList<>();
		try {
			Secured secured = scan(Secured.class, method);
			if (secured != null) {
				rules.add(anyOf(List.of(secured.value())));
			}
			if (JSR_250) {
				addJsr250(method, rules);
			}
			PreAuthorize preAuthorize = scan(PreAuthorize.class, method);
			if (preAuthorize != null) {
				rules.add(new ExpressionRule(this.handler, preAuthorize.value()));
			}
			PROXY_ONLY.stream()
				.filter((type) -> scan(type, method) != null)
				.forEach((type) -> rules.add(enforcedByProxy(type, method)));
		}
		catch (RuntimeException ex) {
			rules.add((caller, call) -> {
				throw ex;
			});
		}
		return List.copyOf(rules);
	}

	private void addJsr250(BeanMethod method, List<Rule> rules) {
		Annotation found = SecurityAnnotationScanners
			.requireUnique(List.of(DenyAll.class, PermitAll.class, RolesAllowed.class))
			.scan(method.method(), method.targetClass());
		if (found instanceof RolesAllowed roles) {
			rules.add(anyOf(Stream.of(roles.value()).map(this.rolePrefix::concat).toList()));
		}
		else if (found instanceof DenyAll) {
			rules.add((caller, call) -> false);
		}
	}

	private Rule anyOf(List<String> wanted) {
		return (caller, call) -> this.authorities.authorize(() -> caller, wanted).isGranted();
	}

	private Rule enforcedByProxy(Class<?> annotation, BeanMethod method) {
		boolean enabled = this.advisors.stream()
			.anyMatch((advisor) -> advisor.getPointcut()
				.getMethodMatcher()
				.matches(method.method(), method.targetClass()));
		return (caller, call) -> {
			Assert.state(enabled && (method.beanName() != null || AopUtils.isAopProxy(call.exposed())),
					() -> "Nothing enforces its @" + annotation.getSimpleName()
							+ ". Make the object a bean, and add @EnableMethodSecurity.");
			return true;
		};
	}

	private <A extends Annotation> @Nullable A scan(Class<A> type, BeanMethod method) {
		return ((this.templates != null) ? SecurityAnnotationScanners.requireUnique(type, this.templates)
				: SecurityAnnotationScanners.requireUnique(type))
			.scan(method.method(), method.targetClass());
	}

	/** The handler that method security makes for itself, which is no bean. */
	@SuppressWarnings("deprecation")
	private static MethodSecurityExpressionHandler defaultHandler(ApplicationContext context, String rolePrefix) {
		DefaultMethodSecurityExpressionHandler handler = new DefaultMethodSecurityExpressionHandler();
		handler.setApplicationContext(context);
		handler.setDefaultRolePrefix(rolePrefix);
		context.getBeanProvider(RoleHierarchy.class).ifUnique(handler::setRoleHierarchy);
		context.getBeanProvider(PermissionEvaluator.class).ifUnique(handler::setPermissionEvaluator);
		ObjectProvider<AuthorizationManagerFactory<MethodInvocation>> factory = context.getBeanProvider(
				ResolvableType.forClassWithGenerics(AuthorizationManagerFactory.class, MethodInvocation.class));
		factory.ifUnique(handler::setAuthorizationManagerFactory);
		return handler;
	}

}
