package dev.toolcall.mcp.client;

import java.util.List;
import java.util.Map;
import java.util.TreeMap;

import dev.toolcall.concurrent.CallerContext;
import dev.toolcall.mcp.client.ServerAddress.Http;
import io.micrometer.context.ContextSnapshot;
import reactor.core.publisher.Mono;
import reactor.core.scheduler.Schedulers;
import reactor.util.context.Context;

import org.springframework.util.Assert;

/**
 * The application's headers for one server: those that are configured, and over them
 * those of its {@link McpHeaderSupplier}s.
 */
final class ServerHeaders {

	private final String server;

	private final Map<String, String> configured;

	private final List<McpHeaderSupplier> suppliers;

	ServerHeaders(McpServerSettings server, List<McpHeaderSupplier> suppliers) {
		this.server = server.name();
		this.configured = (server.address() instanceof Http http) ? http.headers() : Map.of();
		this.suppliers = (server.address() instanceof Http) ? suppliers : List.of();
	}

	/** Return them for whoever this thread works for. May block. */
	Map<String, String> forCaller() {
		Map<String, String> headers = new TreeMap<>(String.CASE_INSENSITIVE_ORDER);
		headers.putAll(this.configured);
		for (McpHeaderSupplier supplier : this.suppliers) {
			supplier.headers(this.server).forEach((name, value) -> {
				Assert.state(Http.canSend(name, value), () -> "An McpHeaderSupplier gave a header that cannot be sent. "
						+ "Look for a line break in it, or a reserved name such as Host.");
				headers.put(name, value);
			});
		}
		return headers;
	}

	/** Return them for a request that is made for no caller. */
	Mono<Map<String, String>> forNobody() {
		return this.suppliers.isEmpty() ? Mono.just(this.configured) : Mono.fromCallable(() -> {
			try (ContextSnapshot.Scope ignored = CallerContext.restore(Context.empty())) {
				return forCaller();
			}
		}).subscribeOn(Schedulers.boundedElastic());
	}

}
