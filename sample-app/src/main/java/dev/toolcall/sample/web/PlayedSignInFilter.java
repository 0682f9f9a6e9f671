package dev.toolcall.sample.web;

import dev.toolcall.sample.Staff;
import reactor.core.publisher.Mono;

import org.springframework.context.annotation.Profile;
import org.springframework.security.core.context.ReactiveSecurityContextHolder;
import org.springframework.stereotype.Component;
import org.springframework.web.server.ServerWebExchange;
import org.springframework.web.server.WebFilter;
import org.springframework.web.server.WebFilterChain;

/**
 * Stands in for a login, so that one page can play two people: the supervisor's panel is
 * the supervisor, and all else is the technician. Never do this in a real application.
 */
@Component
@Profile("web")
class PlayedSignInFilter implements WebFilter {

	@Override
	public Mono<Void> filter(ServerWebExchange exchange, WebFilterChain chain) {
		boolean supervisor = exchange.getRequest().getPath().value().startsWith(ReviewController.PATH);
		return chain.filter(exchange)
			.contextWrite(ReactiveSecurityContextHolder
				.withAuthentication(supervisor ? Staff.supervisor() : Staff.technician()));
	}

}
