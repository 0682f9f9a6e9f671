package dev.toolcall.endpoint;

import java.util.Objects;

import dev.toolcall.Internal;
import jakarta.servlet.http.HttpServletRequest;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;

import org.springframework.http.server.ServletServerHttpRequest;
import org.springframework.web.servlet.function.RequestPredicates;
import org.springframework.web.servlet.function.RouterFunction;
import org.springframework.web.servlet.function.RouterFunctions;
import org.springframework.web.servlet.function.ServerRequest;
import org.springframework.web.servlet.function.ServerResponse;

/**
 * Puts an {@link HttpEndpoint} on Spring MVC. The request's thread waits for the status
 * and the headers, and not for a stream.
 */
@Internal
public final class ServletRoutes {

	private ServletRoutes() {
	}

	/** Return the route for all methods at a path pattern. */
	public static RouterFunction<ServerResponse> to(String pattern, HttpEndpoint endpoint) {
		return RouterFunctions.route(RequestPredicates.path(pattern),
				(request) -> adapt(Objects.requireNonNull(endpoint.handle(adapt(request)).block())));
	}

	private static EndpointRequest adapt(ServerRequest request) {
		HttpServletRequest servlet = request.servletRequest();
		return new EndpointRequest(new ServletServerHttpRequest(servlet), request.pathVariables(),
				(limit) -> Mono.fromCallable(() -> servlet.getInputStream().readNBytes(limit + 1)));
	}

	private static ServerResponse adapt(EndpointResponse response) {
		Flux<byte[]> stream = response.stream();
		return ServerResponse.status(response.status())
			.headers((headers) -> headers.putAll(response.headers()))
			.build((request, output) -> {
				if (stream != null) {
					ServletStream.start(stream, request, output);
				}
				else {
					output.getOutputStream().write(response.body());
				}
				return null;
			});
	}

}
