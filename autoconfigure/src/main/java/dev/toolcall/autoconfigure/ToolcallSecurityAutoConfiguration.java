package dev.toolcall.autoconfigure;

import dev.toolcall.security.MethodSecurityGuard;
import dev.toolcall.security.SecurityCallers;
import dev.toolcall.security.SecurityParameters;
import dev.toolcall.security.SpringReviewSecurity;

import org.springframework.beans.factory.ObjectProvider;
import org.springframework.boot.autoconfigure.AutoConfiguration;
import org.springframework.boot.autoconfigure.condition.ConditionalOnBooleanProperty;
import org.springframework.boot.autoconfigure.condition.ConditionalOnClass;
import org.springframework.context.ApplicationContext;
import org.springframework.context.annotation.Bean;
import org.springframework.security.config.core.GrantedAuthorityDefaults;
import org.springframework.security.core.Authentication;
import org.springframework.security.core.context.SecurityContextHolderStrategy;
import org.springframework.util.ClassUtils;

/**
 * Auto-configuration for Spring Security. Its beans do not give way to the application's
 * own resolvers, filters and guards, which add to them.
 */
@AutoConfiguration
@ConditionalOnClass(Authentication.class)
@ConditionalOnBooleanProperty(name = "toolcall.enabled", matchIfMissing = true)
public final class ToolcallSecurityAutoConfiguration {

	private static final String ROLE_PREFIX = "ROLE_";

	@Bean
	SecurityCallers toolcallSecurityCallers(ObjectProvider<SecurityContextHolderStrategy> strategy) {
		return new SecurityCallers(strategy.getIfUnique());
	}

	@Bean
	SecurityParameters toolcallSecurityParameters(ApplicationContext context) {
		return new SecurityParameters(context);
	}

	@Bean
	MethodSecurityGuard toolcallMethodSecurityGuard(SecurityCallers callers, ApplicationContext context) {
		return new MethodSecurityGuard(callers, context, rolePrefix(context));
	}

	@Bean
	SpringReviewSecurity toolcallReviewSecurity(SecurityCallers callers, ApplicationContext context) {
		return new SpringReviewSecurity(callers, context, rolePrefix(context));
	}

	private static String rolePrefix(ApplicationContext context) {
		if (!ClassUtils.isPresent("org.springframework.security.config.core.GrantedAuthorityDefaults",
				context.getClassLoader())) {
			return ROLE_PREFIX;
		}
		GrantedAuthorityDefaults defaults = context.getBeanProvider(GrantedAuthorityDefaults.class).getIfUnique();
		return (defaults != null) ? defaults.getRolePrefix() : ROLE_PREFIX;
	}

}
