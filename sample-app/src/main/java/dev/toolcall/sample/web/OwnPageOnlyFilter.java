package dev.toolcall.sample.web;

import java.util.regex.Pattern;

import reactor.core.publisher.Mono;

import org.springframework.context.annotation.Profile;
import org.springframework.http.HttpHeaders;
import org.springframework.http.HttpMethod;
import org.springframework.http.HttpStatus;
import org.springframework.http.server.reactive.ServerHttpRequest;
import org.springframework.stereotype.Component;
import org.springframework.web.server.ResponseStatusException;
import org.springframework.web.server.ServerWebExchange;
import org.springframework.web.server.WebFilter;
import org.springframework.web.server.WebFilterChain;

/**
 * Keeps other sites in the user's browser from reading the desk or approving a call. An
 * application with users would have Spring Security do this.
 */
@Component
@Profile("web")
class OwnPageOnlyFilter implements WebFilter {

	private static final Pattern LOCAL_HOST = Pattern.compile("(localhost|127\\.0\\.0\\.1)(:[0-9]+)?");

	private static final String POLICY = "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self' data:; "
			+ "connect-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'; "
			+ "require-trusted-types-for 'script'";

	@Override
	public Mono<Void> filter(ServerWebExchange exchange, WebFilterChain chain) {
		HttpHeaders response = exchange.getResponse().getHeaders();
		response.set("Content-Security-Policy", POLICY);
		response.set("X-Content-Type-Options", "nosniff");
		response.setCacheControl("no-cache");
		ServerHttpRequest request = exchange.getRequest();
		String host = request.getHeaders().getFirst(HttpHeaders.HOST);
		// A site that points its own name at 127.0.0.1 would pass the origin check.
		if (host == null || !LOCAL_HOST.matcher(host).matches()) {
			return refuse("Open this page as localhost or 127.0.0.1.");
		}
		boolean reads = HttpMethod.GET.equals(request.getMethod()) || HttpMethod.HEAD.equals(request.getMethod());
		// MCP clients are no browsers and send no origin. That endpoint checks any that
		// comes.
		boolean mcp = request.getPath().value().equals("/mcp");
		if (!reads && !mcp && !("http://" + host).equals(request.getHeaders().getOrigin())) {
			return refuse("Only the desk's own page may post: the Origin header must be http://" + host + ".");
		}
		return chain.filter(exchange);
	}

	private static Mono<Void> refuse(String reason) {
		return Mono.error(new ResponseStatusException(HttpStatus.FORBIDDEN, reason));
	}

}
