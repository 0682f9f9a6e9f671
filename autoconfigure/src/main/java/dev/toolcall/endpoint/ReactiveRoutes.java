package dev.toolcall.endpoint;

import dev.toolcall.Internal;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;

import org.springframework.core.io.buffer.DataBuffer;
import org.springframework.core.io.buffer.DataBufferUtils;
import org.springframework.web.reactive.function.BodyExtractors;
import org.springframework.web.reactive.function.server.RequestPredicates;
import org.springframework.web.reactive.function.server.RouterFunction;
import org.springframework.web.reactive.function.server.RouterFunctions;
import org.springframework.web.reactive.function.server.ServerRequest;
import org.springframework.web.reactive.function.server.ServerResponse;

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
				(request) -> endpoint.handle(adapt(request)).flatMap(ReactiveRoutes::adapt));
	}

	private static EndpointRequest adapt(ServerRequest request) {
		return new EndpointRequest(request.exchange().getRequest(), request.pathVariables(),
				(limit) -> DataBufferUtils.join(request.body(BodyExtractors.toDataBuffers()), limit)
					.map(ReactiveRoutes::take));
	}

	private static byte[] take(DataBuffer buffer) {
		byte[] bytes = new byte[buffer.readableByteCount()];
		buffer.read(bytes);
		DataBufferUtils.release(buffer);
		return bytes;
	}

	private static Mono<ServerResponse> adapt(EndpointResponse response) {
		Flux<byte[]> stream = response.stream();
		return ServerResponse.status(response.status())
			.headers((headers) -> headers.putAll(response.headers()))
			.body((output, context) -> (stream != null)
					? output.writeAndFlushWith(stream.map((bytes) -> Mono.just(output.bufferFactory().wrap(bytes))))
					: output.writeWith(Mono.just(output.bufferFactory().wrap(response.body()))));
	}

}
