package dev.toolcall.benchmark.secured;

import java.util.concurrent.atomic.AtomicLong;

import dev.toolcall.benchmark.harness.Contender;
import dev.toolcall.benchmark.harness.Conversation;
import dev.toolcall.benchmark.harness.Script;

import org.springframework.security.authentication.UsernamePasswordAuthenticationToken;
import org.springframework.security.core.authority.AuthorityUtils;
import org.springframework.security.core.context.SecurityContextHolder;
import org.springframework.security.core.context.SecurityContextImpl;

/** Starts each conversation as a new user with one role, as a request's thread would. */
final class SignedIn implements Contender {

	private final Contender contender;

	private final String authority;

	private final AtomicLong users = new AtomicLong();

	SignedIn(Contender contender, String role) {
		this.contender = contender;
		this.authority = "ROLE_" + role;
	}

	@Override
	public Conversation prepare(Script script) {
		Conversation conversation = this.contender.prepare(script);
		return () -> {
			SecurityContextHolder.setContext(new SecurityContextImpl(UsernamePasswordAuthenticationToken.authenticated(
					"user" + this.users.incrementAndGet(), null, AuthorityUtils.createAuthorityList(this.authority))));
			try {
				return conversation.start();
			}
			finally {
				SecurityContextHolder.clearContext();
			}
		};
	}

	long conversations() {
		return this.users.get();
	}

}
