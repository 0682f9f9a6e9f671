package dev.toolcall.security;

import java.util.UUID;

import dev.toolcall.Internal;
import dev.toolcall.concurrent.CallerContext;
import dev.toolcall.conversation.CallerResolver.Caller;
import dev.toolcall.conversation.SignIns;
import io.micrometer.context.ThreadLocalAccessor;
import org.jspecify.annotations.Nullable;
import reactor.core.CoreSubscriber;
import reactor.core.publisher.Mono;
import reactor.util.context.Context;
import reactor.util.context.ContextView;

import org.springframework.security.authentication.AuthenticationTrustResolver;
import org.springframework.security.authentication.AuthenticationTrustResolverImpl;
import org.springframework.security.core.Authentication;
import org.springframework.security.core.context.ReactiveSecurityContextHolder;
import org.springframework.security.core.context.SecurityContext;
import org.springframework.security.core.context.SecurityContextHolder;
import org.springframework.security.core.context.SecurityContextHolderStrategy;
import org.springframework.security.core.context.SecurityContextImpl;
import org.springframework.util.StringUtils;

/**
 * Settles once who a run's caller is, and puts that in every place where Spring Security
 * looks: so a blocking tool knows its caller under WebFlux, and a reactive one under MVC.
 */
@Internal
public final class SecurityCallers implements SignIns, AutoCloseable {

	/** Where Spring Security's own accessor keeps the static holder's context. */
	private static final String HOLDER_KEY = SecurityContext.class.getName();

	private static final AuthenticationTrustResolver TRUST = new AuthenticationTrustResolverImpl();

	private final @Nullable StrategyAccessor accessor;

	/**
	 * Create a resolver.
	 * @param strategy the application's bean, or {@code null} for the static holder
	 */
	public SecurityCallers(@Nullable SecurityContextHolderStrategy strategy) {
		this.accessor = (strategy != null && strategy != SecurityContextHolder.getContextHolderStrategy())
				? new StrategyAccessor("toolcall.security." + UUID.randomUUID(), strategy) : null;
		if (this.accessor != null) {
			CallerContext.register(this.accessor);
		}
	}

	@Override
	public Mono<Caller> resolve() {
		return Mono.deferContextual(this::find)
			.map((found) -> caller(found.getAuthentication()))
			.switchIfEmpty(Mono.fromSupplier(() -> caller(null)));
	}

	@Override
	public void close() {
		if (this.accessor != null) {
			CallerContext.unregister(this.accessor.key());
		}
	}

	/** Return the caller for whom this thread works. */
	@Nullable Authentication current() {
		return ((this.accessor != null) ? this.accessor.strategy().getContext() : SecurityContextHolder.getContext())
			.getAuthentication();
	}

	static boolean isSignedIn(@Nullable Authentication authentication) {
		return TRUST.isAuthenticated(authentication);
	}

	static boolean isRemembered(Authentication authentication) {
		return TRUST.isRememberMe(authentication);
	}

	private Mono<SecurityContext> find(ContextView context) {
		// What an outer run put there gives way to the
		// thread of a tool that acts as another.
		Object reactive = context.getOrDefault(SecurityContext.class, null);
		return (reactive != null && !(reactive instanceof Settled)) ? ReactiveSecurityContextHolder.getContext()
				: Mono.justOrEmpty(context.getOrEmpty((this.accessor != null) ? this.accessor.key() : HOLDER_KEY));
	}

	Caller caller(@Nullable Authentication authentication) {
		SecurityContext copy = contextOf(authentication);
		Context context = ReactiveSecurityContextHolder.withSecurityContext(new Settled(authentication))
			.put(HOLDER_KEY, copy);
		return new Caller(name(authentication),
				(this.accessor != null) ? context.put(this.accessor.key(), copy) : context);
	}

	private static @Nullable String name(@Nullable Authentication authentication) {
		if (authentication == null || !isSignedIn(authentication)) {
			return null;
		}
		// Principals with no name cannot be told apart, so
		// none may continue a conversation.
		String name = authentication.getName();
		return StringUtils.hasLength(name) ? name : "unnamed-" + UUID.randomUUID();
	}

	private static SecurityContext contextOf(@Nullable Authentication authentication) {
		SecurityContext context = new SecurityContextImpl();
		context.setAuthentication(authentication);
		return context;
	}

	/**
	 * Gives each subscriber a context of its own, which it can change for no one else.
	 */
	private static final class Settled extends Mono<SecurityContext> {

		private final @Nullable Authentication authentication;

		Settled(@Nullable Authentication authentication) {
			this.authentication = authentication;
		}

		@Override
		public void subscribe(CoreSubscriber<? super SecurityContext> subscriber) {
			Mono.justOrEmpty(this.authentication).map(SecurityCallers::contextOf).subscribe(subscriber);
		}

	}

	private record StrategyAccessor(String key,
			SecurityContextHolderStrategy strategy) implements ThreadLocalAccessor<SecurityContext> {

		@Override
		public @Nullable SecurityContext getValue() {
			Authentication authentication = this.strategy.getContext().getAuthentication();
			return (authentication != null) ? contextOf(authentication) : null;
		}

		@Override
		public void setValue(SecurityContext value) {
			SecurityContext own = this.strategy.createEmptyContext();
			own.setAuthentication(value.getAuthentication());
			this.strategy.setContext(own);
		}

		@Override
		public void setValue() {
			this.strategy.clearContext();
		}

	}

}
