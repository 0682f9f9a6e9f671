package dev.toolcall.security;

import java.time.Instant;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Objects;
import java.util.SortedMap;
import java.util.SortedSet;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;

import dev.toolcall.review.Requester;
import dev.toolcall.review.RequesterAuthenticator;
import dev.toolcall.review.ReviewSecurity.Refusal;
import org.jspecify.annotations.Nullable;

import org.springframework.context.ApplicationContext;
import org.springframework.security.access.hierarchicalroles.NullRoleHierarchy;
import org.springframework.security.access.hierarchicalroles.RoleHierarchy;
import org.springframework.security.authentication.AccountStatusUserDetailsChecker;
import org.springframework.security.authentication.AuthenticationServiceException;
import org.springframework.security.authentication.RememberMeAuthenticationToken;
import org.springframework.security.authentication.UsernamePasswordAuthenticationToken;
import org.springframework.security.core.Authentication;
import org.springframework.security.core.AuthenticationException;
import org.springframework.security.core.GrantedAuthority;
import org.springframework.security.core.authority.FactorGrantedAuthority;
import org.springframework.security.core.userdetails.ReactiveUserDetailsService;
import org.springframework.security.core.userdetails.UserDetails;
import org.springframework.security.core.userdetails.UserDetailsService;
import org.springframework.security.core.userdetails.UsernameNotFoundException;
import org.springframework.util.ClassUtils;

/**
 * Notes who a review's requester is, and later signs them in again with the rights that
 * they had then and still have.
 */
final class RequesterSignIn {

	/** Whoever these sign in is another party's user, whatever their principal's type. */
	private static final Pattern FOREIGN = Pattern
		.compile("org\\.springframework\\.security\\.(oauth2|saml2|cas|kerberos)\\..*");

	private final @Nullable RequesterAuthenticator authenticator;

	private final @Nullable UserDetailsService users;

	private final RoleHierarchy hierarchy;

	RequesterSignIn(ApplicationContext context) {
		this.authenticator = context.getBeanProvider(RequesterAuthenticator.class).getIfAvailable();
		this.users = users(context);
		this.hierarchy = context.getBeanProvider(RoleHierarchy.class).getIfUnique(NullRoleHierarchy::new);
	}

	private static @Nullable UserDetailsService users(ApplicationContext context) {
		UserDetailsService blocking = context.getBeanProvider(UserDetailsService.class).getIfUnique();
		ReactiveUserDetailsService reactive = context.getBeanProvider(ReactiveUserDetailsService.class).getIfUnique();
		return (blocking != null || reactive == null) ? blocking
				: (name) -> reactive.findByUsername(name)
					.blockOptional(ExpressionRule.LONGEST_WAIT)
					.orElseThrow(() -> UsernameNotFoundException.fromUsername(name));
	}

	boolean isPossible() {
		return this.authenticator != null || this.users != null;
	}

	boolean hasAuthenticator() {
		return this.authenticator != null;
	}

	Requester note(String name, Authentication caller) {
		SortedMap<String, Instant> factors = new TreeMap<>();
		for (GrantedAuthority authority : caller.getAuthorities()) {
			if (authority instanceof FactorGrantedAuthority factor) {
				factors.put(factor.getAuthority(), factor.getIssuedAt());
			}
		}
		SortedSet<String> authorities = names(this.hierarchy.getReachableGrantedAuthorities(caller.getAuthorities()));
		authorities.removeAll(factors.keySet());
		boolean foreign = Stream.<Class<?>>iterate(caller.getClass(), Objects::nonNull, Class::getSuperclass)
			.anyMatch((type) -> FOREIGN.matcher(type.getName()).matches());
		return new Requester(name, caller.getName(),
				(!foreign && caller.getPrincipal() instanceof UserDetails user) ? typeOf(user) : null, authorities,
				factors, SecurityCallers.isRemembered(caller));
	}

	Authentication signIn(Requester requester) {
		Authentication today;
		try {
			today = (this.authenticator != null) ? this.authenticator.authenticate(requester.name()) : load(requester);
		}
		catch (AuthenticationServiceException ex) {
			throw ex;
		}
		catch (AuthenticationException ex) {
			throw new Refusal("its requester cannot be signed in (" + ex.getClass().getSimpleName() + ").", ex);
		}
		if (!SecurityCallers.isSignedIn(today)
				|| !(requester.principal().equals(today.getName()) || requester.name().equals(today.getName()))) {
			throw new Refusal("signing its requester in gave nobody, or someone else.", null);
		}
		return limited(today, requester);
	}

	private Authentication load(Requester requester) {
		UserDetails user = (this.users != null && requester.userType() != null)
				? this.users.loadUserByUsername(requester.principal()) : null;
		if (user == null || !typeOf(user).equals(requester.userType())) {
			throw new Refusal("its requester did not come from the UserDetailsService. "
					+ "Declare a RequesterAuthenticator bean that signs such users in.", null);
		}
		new AccountStatusUserDetailsChecker().check(user);
		return UsernamePasswordAuthenticationToken.authenticated(user, null, user.getAuthorities());
	}

	/** The factors of the sign-in are facts about that time, and keep their age. */
	private Authentication limited(Authentication today, Requester requester) {
		Map<String, GrantedAuthority> kept = new LinkedHashMap<>();
		Stream
			.concat(today.getAuthorities().stream(),
					this.hierarchy.getReachableGrantedAuthorities(today.getAuthorities()).stream())
			.filter((authority) -> authority.getAuthority() != null
					&& requester.authorities().contains(authority.getAuthority()))
			.forEach((authority) -> kept.putIfAbsent(authority.getAuthority(), authority));
		requester.factors()
			.forEach((factor, time) -> kept.put(factor,
					FactorGrantedAuthority.withAuthority(factor).issuedAt(time).build()));
		if (requester.remembered()) {
			return remembered(today, kept.values());
		}
		boolean whole = requester.factors().isEmpty() && kept.values().containsAll(today.getAuthorities());
		return whole ? today : NarrowedToken.of(today, kept.values());
	}

	/** Only by this class does {@code isFullyAuthenticated()} know such a user. */
	private static Authentication remembered(Authentication today, Collection<GrantedAuthority> authorities) {
		var token = new RememberMeAuthenticationToken("toolcall", Objects.requireNonNull(today.getPrincipal()),
				authorities);
		token.setDetails(today.getDetails());
		if (!token.getName().equals(today.getName())) {
			throw new Refusal("its requester was only remembered, and has a principal that does not give their name.",
					null);
		}
		return token;
	}

	private static SortedSet<String> names(Collection<? extends GrantedAuthority> authorities) {
		return authorities.stream()
			.map(GrantedAuthority::getAuthority)
			.filter(Objects::nonNull)
			.collect(Collectors.toCollection(TreeSet::new));
	}

	private static String typeOf(UserDetails user) {
		return ClassUtils.getUserClass(user).getName();
	}

}
