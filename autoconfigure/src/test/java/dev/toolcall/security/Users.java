package dev.toolcall.security;

import java.util.function.Supplier;

import org.springframework.security.authentication.TestingAuthenticationToken;
import org.springframework.security.core.Authentication;
import org.springframework.security.core.context.SecurityContextHolder;

final class Users {

	static final Authentication ANN = new TestingAuthenticationToken("ann", "", "ROLE_USER");

	static final Authentication BOSS = new TestingAuthenticationToken("boss", "", "ROLE_ADMIN");

	private Users() {
	}

	static <T> T as(Authentication user, Supplier<T> work) {
		SecurityContextHolder.getContext().setAuthentication(user);
		try {
			return work.get();
		}
		finally {
			SecurityContextHolder.clearContext();
		}
	}

	static String current() {
		Authentication user = SecurityContextHolder.getContext().getAuthentication();
		return (user != null) ? user.getName() : "nobody";
	}

}
