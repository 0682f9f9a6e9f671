package dev.toolcall.sample;

import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.security.authentication.UsernamePasswordAuthenticationToken;
import org.springframework.security.core.Authentication;
import org.springframework.security.core.userdetails.User;
import org.springframework.security.core.userdetails.UserDetails;
import org.springframework.security.core.userdetails.UserDetailsService;
import org.springframework.security.provisioning.InMemoryUserDetailsManager;

/**
 * The plant's two accounts. The sample has no login, and lets you play both.
 */
@Configuration(proxyBeanMethods = false)
public class Staff {

	/** Return whoever asks the questions. */
	public static Authentication technician() {
		return signIn(account("technician", "TECHNICIAN"));
	}

	/** Return whoever reviews costly orders. */
	public static Authentication supervisor() {
		return signIn(account("supervisor", "SUPERVISOR"));
	}

	/** An approved order runs as whoever asked for it, who is looked up here again. */
	@Bean
	UserDetailsService accounts() {
		return new InMemoryUserDetailsManager(account("technician", "TECHNICIAN"), account("supervisor", "SUPERVISOR"));
	}

	private static UserDetails account(String name, String role) {
		return User.withUsername(name).password("").roles(role).build();
	}

	private static Authentication signIn(UserDetails account) {
		return UsernamePasswordAuthenticationToken.authenticated(account, null, account.getAuthorities());
	}

}
