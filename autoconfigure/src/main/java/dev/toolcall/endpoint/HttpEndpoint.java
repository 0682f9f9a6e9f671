package dev.toolcall.endpoint;

import dev.toolcall.Internal;
import reactor.core.publisher.Mono;

/**
 * Answers HTTP requests, whichever stack they came in on. {@link ServletRoutes} and
 * {@link ReactiveRoutes} put it on the application's server.
 */
@Internal
@FunctionalInterface
public interface HttpEndpoint {

	/**
	 * Answer a request, without blocking. On MVC this is called and subscribed to on the
	 * request's thread, and on WebFlux with the request's Reactor context, so
	 * {@code Callers.asCaller} finds the caller on both.
	 */
	Mono<EndpointResponse> handle(EndpointRequest request);

}
