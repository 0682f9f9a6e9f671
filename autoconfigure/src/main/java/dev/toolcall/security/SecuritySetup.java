package dev.toolcall.security;

import java.lang.annotation.Annotation;
import java.util.function.Consumer;

import dev.toolcall.tool.ToolFunction.BeanMethod;
import org.aopalliance.intercept.MethodInvocation;
import org.jspecify.annotations.Nullable;

import org.springframework.beans.factory.NoUniqueBeanDefinitionException;
import org.springframework.beans.factory.config.DependencyDescriptor;
import org.springframework.context.ApplicationContext;
import org.springframework.core.MethodParameter;
import org.springframework.security.access.PermissionEvaluator;
import org.springframework.security.access.expression.method.DefaultMethodSecurityExpressionHandler;
import org.springframework.security.access.expression.method.MethodSecurityExpressionHandler;
import org.springframework.security.access.hierarchicalroles.RoleHierarchy;
import org.springframework.security.authorization.AuthoritiesAuthorizationManager;
import org.springframework.security.authorization.AuthorizationManagerFactory;
import org.springframework.security.core.annotation.AnnotationTemplateExpressionDefaults;
import org.springframework.security.core.annotation.SecurityAnnotationScanner;
import org.springframework.security.core.annotation.SecurityAnnotationScanners;
import org.springframework.util.ClassUtils;

/**
 * The beans by which an application configures method security, found as method security
 * finds them, whether or not it is switched on.
 */
final class SecuritySetup {

	static final boolean JSR_250 = ClassUtils.isPresent("jakarta.annotation.security.RolesAllowed",
			SecuritySetup.class.getClassLoader());

	private final ApplicationContext context;

	private final String rolePrefix;

	private final MethodSecurityExpressionHandler handler;

	private final @Nullable AnnotationTemplateExpressionDefaults templates;

	private final AuthoritiesAuthorizationManager authorities = new AuthoritiesAuthorizationManager();

	SecuritySetup(ApplicationContext context, String rolePrefix) {
		this.context = context;
		this.rolePrefix = rolePrefix;
		this.handler = context.getBeanProvider(MethodSecurityExpressionHandler.class)
			.getIfUnique(() -> defaultHandler(context, rolePrefix));
		this.templates = context.getBeanProvider(AnnotationTemplateExpressionDefaults.class).getIfUnique();
		context.getBeanProvider(RoleHierarchy.class).ifUnique(this.authorities::setRoleHierarchy);
	}

	ApplicationContext context() {
		return this.context;
	}

	String rolePrefix() {
		return this.rolePrefix;
	}

	/** Return what evaluates the application's security expressions. */
	MethodSecurityExpressionHandler handler() {
		return this.handler;
	}

	/** Return what decides on a list of authorities, under the role hierarchy. */
	AuthoritiesAuthorizationManager authorities() {
		return this.authorities;
	}

	void withTemplates(Consumer<AnnotationTemplateExpressionDefaults> setter) {
		if (this.templates != null) {
			setter.accept(this.templates);
		}
	}

	<A extends Annotation> @Nullable A scan(Class<A> type, BeanMethod method) {
		return scanner(type, this.templates).scan(method.method(), method.targetClass());
	}

	static <A extends Annotation> SecurityAnnotationScanner<A> scanner(Class<A> type,
			@Nullable AnnotationTemplateExpressionDefaults templates) {
		return (templates != null) ? SecurityAnnotationScanners.requireUnique(type, templates)
				: SecurityAnnotationScanners.requireUnique(type);
	}

	/** The handler that method security makes for itself, which is no bean. */
	@SuppressWarnings("deprecation")
	private static MethodSecurityExpressionHandler defaultHandler(ApplicationContext context, String rolePrefix) {
		DefaultMethodSecurityExpressionHandler handler = new DefaultMethodSecurityExpressionHandler();
		handler.setApplicationContext(context);
		handler.setDefaultRolePrefix(rolePrefix);
		context.getBeanProvider(RoleHierarchy.class).ifUnique(handler::setRoleHierarchy);
		context.getBeanProvider(PermissionEvaluator.class).ifUnique(handler::setPermissionEvaluator);
		AuthorizationManagerFactory<MethodInvocation> factory = managerFactory(context);
		if (factory != null) {
			handler.setAuthorizationManagerFactory(factory);
		}
		return handler;
	}

	/**
	 * By autowiring's rules, which unlike a look-up by type also take a bean with a raw
	 * type, such as the one of multi-factor authentication.
	 */
	@SuppressWarnings("unchecked")
	private static @Nullable AuthorizationManagerFactory<MethodInvocation> managerFactory(ApplicationContext context) {
		try {
			MethodParameter wanted = new MethodParameter(DefaultMethodSecurityExpressionHandler.class
				.getMethod("setAuthorizationManagerFactory", AuthorizationManagerFactory.class), 0)
				.withContainingClass(DefaultMethodSecurityExpressionHandler.class);
			return (AuthorizationManagerFactory<MethodInvocation>) context.getAutowireCapableBeanFactory()
				.resolveDependency(new DependencyDescriptor(wanted, false), null);
		}
		catch (NoUniqueBeanDefinitionException ex) {
			// Method security would not start with these, so they are for something else.
			return null;
		}
		catch (NoSuchMethodException ex) {
			throw new IllegalStateException("This version of Spring Security is not supported", ex);
		}
	}

}
