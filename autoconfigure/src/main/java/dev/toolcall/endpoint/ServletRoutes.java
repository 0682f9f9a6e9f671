package dev.toolcall.endpoint;

import java.io.IOException;
import java.util.Map;
import java.util.Objects;

import dev.toolcall.Internal;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;

import org.springframework.http.server.ServletServerHttpRequest;
import org.springframework.web.context.request.NativeWebRequest;
import org.springframework.web.servlet.HandlerMapping;
import org.springframework.web.servlet.function.RequestPredicates;
import org.springframework.web.servlet.function.RouterFunction;
import org.springframework.web.servlet.function.RouterFunctions;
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
		return RouterFunctions.route(RequestPredicates.path(pattern), (request) -> {
			EndpointResponse response = answer(request.servletRequest(), request.pathVariables(), endpoint);
			return ServerResponse.status(response.status()).build((input, output) -> {
				write(response, input, output);
				return null;
			});
		});
	}

	/** Answer a request that has come to a controller. */
	@SuppressWarnings("unchecked")
	public static void serve(NativeWebRequest request, HttpEndpoint endpoint) throws IOException {
		HttpServletRequest input = Objects.requireNonNull(request.getNativeRequest(HttpServletRequest.class));
		Map<String, String> variables = (Map<String, String>) input
			.getAttribute(HandlerMapping.URI_TEMPLATE_VARIABLES_ATTRIBUTE);
		write(answer(input, (variables != null) ? variables : Map.of(), endpoint), input,
				Objects.requireNonNull(request.getNativeResponse(HttpServletResponse.class)));
	}

	private static EndpointResponse answer(HttpServletRequest input, Map<String, String> pathVariables,
			HttpEndpoint endpoint) {
		EndpointRequest request = new EndpointRequest(new ServletServerHttpRequest(input), pathVariables,
				(limit) -> Mono.fromCallable(() -> input.getInputStream().readNBytes(limit + 1)));
		return Objects.requireNonNull(endpoint.handle(request).block());
	}

	private static void write(EndpointResponse response, HttpServletRequest input, HttpServletResponse output)
			throws IOException {
		Flux<byte[]> stream = response.stream(false);
		output.setStatus(response.status().value());
		response.headers().toSingleValueMap().forEach(output::setHeader);
		if (stream != null) {
			ServletStream.start(stream, input, output);
		}
		else {
			output.getOutputStream().write(response.body());
		}
	}

}
