package dev.toolcall.security;

import java.util.ArrayList;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.Supplier;

import dev.toolcall.concurrent.CallerContext;
import org.aopalliance.intercept.MethodInvocation;
import org.jspecify.annotations.Nullable;
import reactor.core.publisher.Mono;

import org.springframework.security.authorization.AuthorizationDecision;
import org.springframework.security.authorization.AuthorizationEventPublisher;
import org.springframework.security.authorization.AuthorizationManager;
import org.springframework.security.authorization.AuthorizationResult;
import org.springframework.security.authorization.method.AuthorizationAdvisor;
import org.springframework.security.authorization.method.AuthorizationAdvisorProxyFactory;
import org.springframework.security.authorization.method.AuthorizationManagerAfterMethodInterceptor;
import org.springframework.security.authorization.method.AuthorizationManagerAfterReactiveMethodInterceptor;
import org.springframework.security.authorization.method.AuthorizationManagerBeforeMethodInterceptor;
import org.springframework.security.authorization.method.AuthorizationManagerBeforeReactiveMethodInterceptor;
import org.springframework.security.authorization.method.AuthorizeReturnObjectMethodInterceptor;
import org.springframework.security.authorization.method.Jsr250AuthorizationManager;
import org.springframework.security.authorization.method.MethodAuthorizationDeniedHandler;
import org.springframework.security.authorization.method.PostAuthorizeAuthorizationManager;
import org.springframework.security.authorization.method.PostAuthorizeReactiveAuthorizationManager;
import org.springframework.security.authorization.method.PostFilterAuthorizationMethodInterceptor;
import org.springframework.security.authorization.method.PostFilterAuthorizationReactiveMethodInterceptor;
import org.springframework.security.authorization.method.PreAuthorizeAuthorizationManager;
import org.springframework.security.authorization.method.PreAuthorizeReactiveAuthorizationManager;
import org.springframework.security.authorization.method.PreFilterAuthorizationMethodInterceptor;
import org.springframework.security.authorization.method.PreFilterAuthorizationReactiveMethodInterceptor;
import org.springframework.security.authorization.method.SecuredAuthorizationManager;
import org.springframework.security.core.Authentication;
import org.springframework.security.core.context.ReactiveSecurityContextHolder;
import org.springframework.security.core.context.SecurityContextHolderStrategy;

/**
 * Spring Security's interceptors for annotations that the application has not switched
 * on, set up as its own configuration would set them up.
 */
final class StandIns {

	private final SecuritySetup setup;

	private final Map<Safeguard, AuthorizationAdvisor> blocking = new EnumMap<>(Safeguard.class);

	private final Map<Safeguard, AuthorizationAdvisor> reactive = new EnumMap<>(Safeguard.class);

	StandIns(SecuritySetup setup) {
		this.setup = setup;
		addFilters();
		addPreAuthorize();
		addPostAuthorize();
		addRoles();
		addReturnObject();
	}

	/** Return them, for methods that return a publisher or for those that do not. */
	Map<Safeguard, AuthorizationAdvisor> forMethods(boolean publishing) {
		Map<Safeguard, AuthorizationAdvisor> all = new EnumMap<>(this.blocking);
		if (publishing) {
			all.putAll(this.reactive);
		}
		return all;
	}

	private void addFilters() {
		PreFilterAuthorizationMethodInterceptor pre = new PreFilterAuthorizationMethodInterceptor();
		pre.setExpressionHandler(this.setup.handler());
		this.setup.withTemplates(pre::setTemplateDefaults);
		withStrategy(pre::setSecurityContextHolderStrategy);
		this.blocking.put(Safeguard.PRE_FILTER, pre);

		PostFilterAuthorizationMethodInterceptor post = new PostFilterAuthorizationMethodInterceptor();
		post.setExpressionHandler(this.setup.handler());
		this.setup.withTemplates(post::setTemplateDefaults);
		withStrategy(post::setSecurityContextHolderStrategy);
		this.blocking.put(Safeguard.POST_FILTER, post);

		var reactivePre = new PreFilterAuthorizationReactiveMethodInterceptor(this.setup.handler());
		this.setup.withTemplates(reactivePre::setTemplateDefaults);
		this.reactive.put(Safeguard.PRE_FILTER, reactivePre);

		var reactivePost = new PostFilterAuthorizationReactiveMethodInterceptor(this.setup.handler());
		this.setup.withTemplates(reactivePost::setTemplateDefaults);
		this.reactive.put(Safeguard.POST_FILTER, reactivePost);
	}

	private void addPreAuthorize() {
		var later = new PreAuthorizeReactiveAuthorizationManager(this.setup.handler());
		later.setApplicationContext(this.setup.context());
		this.setup.withTemplates(later::setTemplateDefaults);
		this.reactive.put(Safeguard.PRE_AUTHORIZE,
				AuthorizationManagerBeforeReactiveMethodInterceptor.preAuthorize(later));

		PreAuthorizeAuthorizationManager now = new PreAuthorizeAuthorizationManager();
		now.setExpressionHandler(this.setup.handler());
		now.setApplicationContext(this.setup.context());
		this.setup.withTemplates(now::setTemplateDefaults);
		addBefore(Safeguard.PRE_AUTHORIZE,
				AuthorizationManagerBeforeMethodInterceptor.preAuthorize(new NowOrLater(now, later)));
	}

	private void addPostAuthorize() {
		var later = new PostAuthorizeReactiveAuthorizationManager(this.setup.handler());
		later.setApplicationContext(this.setup.context());
		this.setup.withTemplates(later::setTemplateDefaults);
		this.reactive.put(Safeguard.POST_AUTHORIZE,
				AuthorizationManagerAfterReactiveMethodInterceptor.postAuthorize(later));

		PostAuthorizeAuthorizationManager now = new PostAuthorizeAuthorizationManager();
		now.setExpressionHandler(this.setup.handler());
		now.setApplicationContext(this.setup.context());
		this.setup.withTemplates(now::setTemplateDefaults);
		var interceptor = AuthorizationManagerAfterMethodInterceptor.postAuthorize(now);
		withStrategy(interceptor::setSecurityContextHolderStrategy);
		withPublisher(interceptor::setAuthorizationEventPublisher);
		this.blocking.put(Safeguard.POST_AUTHORIZE, interceptor);
	}

	private void addRoles() {
		SecuredAuthorizationManager secured = new SecuredAuthorizationManager();
		secured.setAuthoritiesAuthorizationManager(this.setup.authorities());
		addBefore(Safeguard.SECURED, AuthorizationManagerBeforeMethodInterceptor.secured(secured));
		if (SecuritySetup.JSR_250) {
			Jsr250AuthorizationManager jsr250 = new Jsr250AuthorizationManager();
			jsr250.setAuthoritiesAuthorizationManager(this.setup.authorities());
			jsr250.setRolePrefix(this.setup.rolePrefix());
			addBefore(Safeguard.JSR_250, AuthorizationManagerBeforeMethodInterceptor.jsr250(jsr250));
		}
	}

	private void addReturnObject() {
		this.blocking.put(Safeguard.RETURN_OBJECT, new AuthorizeReturnObjectMethodInterceptor());
		List<AuthorizationAdvisor> advisors = new ArrayList<>(this.blocking.values());
		// This sorts the advisors, and gives the factory to the one that makes proxies.
		new AuthorizationAdvisorProxyFactory(advisors).afterSingletonsInstantiated();
	}

	private void addBefore(Safeguard safeguard, AuthorizationManagerBeforeMethodInterceptor interceptor) {
		withStrategy(interceptor::setSecurityContextHolderStrategy);
		withPublisher(interceptor::setAuthorizationEventPublisher);
		this.blocking.put(safeguard, interceptor);
	}

	private void withStrategy(Consumer<SecurityContextHolderStrategy> setter) {
		this.setup.context().getBeanProvider(SecurityContextHolderStrategy.class).ifUnique(setter);
	}

	private void withPublisher(Consumer<AuthorizationEventPublisher> setter) {
		this.setup.context().getBeanProvider(AuthorizationEventPublisher.class).ifUnique(setter);
	}

	/**
	 * Lets a blocking tool of a reactive application have a rule that answers with a
	 * {@code Mono}, which neither of Spring's managers does alone.
	 */
	private record NowOrLater(PreAuthorizeAuthorizationManager now, PreAuthorizeReactiveAuthorizationManager later)
			implements
				AuthorizationManager<MethodInvocation>,
				MethodAuthorizationDeniedHandler {

		@Override
		public @Nullable AuthorizationResult authorize(Supplier<? extends @Nullable Authentication> caller,
				MethodInvocation call) {
			try {
				return this.now.authorize(caller, call);
			}
			catch (IllegalArgumentException ex) {
				Authentication authentication = caller.get();
				if (authentication == null || ex.getCause() != null) {
					throw ex;
				}
				return this.later.authorize(Mono.just(authentication), call)
					.defaultIfEmpty(new AuthorizationDecision(false))
					.contextWrite(ReactiveSecurityContextHolder.withAuthentication(authentication))
					.contextWrite(CallerContext.capture())
					.block(ExpressionRule.LONGEST_WAIT);
			}
		}

		@Override
		public @Nullable Object handleDeniedInvocation(MethodInvocation call, AuthorizationResult result) {
			return this.now.handleDeniedInvocation(call, result);
		}

	}

}
