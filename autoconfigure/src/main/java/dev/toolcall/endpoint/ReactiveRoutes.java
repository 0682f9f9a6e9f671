package dev.toolcall.endpoint;

import java.util.Map;

import dev.toolcall.Internal;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;

import org.springframework.core.io.buffer.DataBuffer;
import org.springframework.core.io.buffer.DataBufferUtils;
import org.springframework.core.io.buffer.NettyDataBufferFactory;
import org.springframework.http.server.reactive.ServerHttpResponse;
import org.springframework.web.reactive.HandlerMapping;
import org.springframework.web.reactive.function.server.RequestPredicates;
import org.springframework.web.reactive.function.server.RouterFunction;
import org.springframework.web.reactive.function.server.RouterFunctions;
import org.springframework.web.reactive.function.server.ServerResponse;
import org.springframework.web.server.ServerWebExchange;

/**
 * Puts an {@link HttpEndpoint} on WebFlux.
 */
@Internal
public final class ReactiveRoutes {

	private ReactiveRoutes() {
	}

	/** Return the route for all methods at a path pattern. */
	public static RouterFunction<ServerResponse> to(String pattern, HttpEndpoint endpoint) {
		return RouterFunctions.route(RequestPredicates.path(pattern),
				(request) -> endpoint.handle(adapt(request.exchange(), request.pathVariables()))
					.flatMap((response) -> ServerResponse.status(response.status())
						.body((output, context) -> write(response, output))));
	}

	/** Answer a request that has come to a controller. */
	public static Mono<Void> serve(ServerWebExchange exchange, HttpEndpoint endpoint) {
		Map<String, String> variables = exchange.getAttributeOrDefault(HandlerMapping.URI_TEMPLATE_VARIABLES_ATTRIBUTE,
				Map.of());
		return endpoint.handle(adapt(exchange, variables))
			.flatMap((response) -> write(response, exchange.getResponse()));
	}

	private static EndpointRequest adapt(ServerWebExchange exchange, Map<String, String> pathVariables) {
		return new EndpointRequest(exchange.getRequest(), pathVariables,
				(limit) -> DataBufferUtils.join(exchange.getRequest().getBody(), limit).map(ReactiveRoutes::take));
	}

	private static byte[] take(DataBuffer buffer) {
		byte[] bytes = new byte[buffer.readableByteCount()];
		buffer.read(bytes);
		DataBufferUtils.release(buffer);
		return bytes;
	}

	private static Mono<Void> write(EndpointResponse response, ServerHttpResponse output) {
		// WebFlux also runs on servlet containers, which do not see a close.
		Flux<byte[]> stream = response.stream(output.bufferFactory() instanceof NettyDataBufferFactory);
		output.setStatusCode(response.status());
		output.getHeaders().putAll(response.headers());
		return (stream != null)
				? output.writeAndFlushWith(stream.map((bytes) -> Mono.just(output.bufferFactory().wrap(bytes))))
				: output.writeWith(Mono.just(output.bufferFactory().wrap(response.body())));
	}

}
