package dev.toolcall.review;

import org.springframework.security.core.Authentication;
import org.springframework.security.core.AuthenticationException;

/**
 * Signs a review's requester in again, so that the approved call runs as them. Without a
 * bean of this type the application's {@code UserDetailsService} does, for the users that
 * came from it. The call gets only those authorities that its requester also had when it
 * was made.
 */
@FunctionalInterface
public interface RequesterAuthenticator {

	/**
	 * Sign someone in, with no credentials and no request. This is called when a call
	 * goes to review, to see that it works, and again when it is approved. It may block.
	 * @param name the {@link Review#requester() requester}: the name that the
	 * application's {@code CallerResolver} gave, or else the principal's
	 * @return an authenticated token with that name or the principal's, and today's
	 * authorities
	 * @throws AuthenticationException if they may not be signed in, which fails the call.
	 * An {@code AuthenticationServiceException}, or any other exception, leaves an
	 * approved review waiting.
	 */
	Authentication authenticate(String name);

}
