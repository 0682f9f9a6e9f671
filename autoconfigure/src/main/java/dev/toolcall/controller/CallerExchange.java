package dev.toolcall.controller;

import dev.toolcall.Internal;
import dev.toolcall.concurrent.CallerContext;
import io.micrometer.context.ThreadLocalAccessor;
import org.jspecify.annotations.Nullable;
import reactor.core.publisher.Mono;

import org.springframework.web.server.ServerWebExchange;
import org.springframework.web.server.WebFilter;
import org.springframework.web.server.WebFilterChain;

/**
 * Carries a WebFlux request to the threads of the tools that work for it. It has no
 * order, and so comes last, with the exchange as the controller gets it.
 */
@Internal
public final class CallerExchange implements WebFilter {

	private static final String KEY = "toolcall.exchange";

	private static final ThreadLocal<ServerWebExchange> CURRENT = new ThreadLocal<>();

	public CallerExchange() {
		CallerContext.register(new Accessor());
	}

	@Override
	public Mono<Void> filter(ServerWebExchange exchange, WebFilterChain chain) {
		return chain.filter(exchange).contextWrite((context) -> context.put(KEY, exchange));
	}

	static @Nullable ServerWebExchange current() {
		return CURRENT.get();
	}

	private static final class Accessor implements ThreadLocalAccessor<ServerWebExchange> {

		@Override
		public Object key() {
			return KEY;
		}

		@Override
		public @Nullable ServerWebExchange getValue() {
			return CURRENT.get();
		}

		@Override
		public void setValue(ServerWebExchange exchange) {
			CURRENT.set(exchange);
		}

		@Override
		public void setValue() {
			CURRENT.remove();
		}

	}

}
