package dev.toolcall.security;

import java.io.Serial;
import java.util.Collection;

import org.jspecify.annotations.Nullable;

import org.springframework.security.authentication.AbstractAuthenticationToken;
import org.springframework.security.core.Authentication;
import org.springframework.security.core.GrantedAuthority;

/**
 * Another token's user, with other authorities. It is for a token with no builder of its
 * own, since the one that Spring Security then gives takes the principal's
 * {@code toString()} for the name.
 */
final class NarrowedToken extends AbstractAuthenticationToken {

	@Serial
	private static final long serialVersionUID = 1;

	private final Authentication whole;

	private NarrowedToken(Authentication whole, Collection<GrantedAuthority> authorities) {
		super(authorities);
		this.whole = whole;
		setDetails(whole.getDetails());
		setAuthenticated(true);
	}

	/** Return a token with these authorities alone, of its own class if it can be. */
	static Authentication of(Authentication whole, Collection<GrantedAuthority> authorities) {
		Authentication built = whole.toBuilder().authorities((all) -> {
			all.clear();
			all.addAll(authorities);
		}).build();
		return whole.getName().equals(built.getName()) ? built : new NarrowedToken(whole, authorities);
	}

	@Override
	public String getName() {
		return this.whole.getName();
	}

	@Override
	public @Nullable Object getPrincipal() {
		return this.whole.getPrincipal();
	}

	@Override
	public @Nullable Object getCredentials() {
		return this.whole.getCredentials();
	}

}
