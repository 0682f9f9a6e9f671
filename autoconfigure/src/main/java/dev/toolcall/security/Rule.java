package dev.toolcall.security;

import org.springframework.security.core.Authentication;

/**
 * What one of Spring Security's annotations asks of a caller.
 */
@FunctionalInterface
interface Rule {

	/**
	 * Decide on a call. An exception means that the rule cannot be evaluated.
	 * @return {@code true} also if it depends on arguments that the call does not have
	 * yet
	 */
	boolean permits(Authentication caller, MethodCall call);

}
