package dev.toolcall.endpoint;

import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.StandardCharsets;
import java.util.Map;
import java.util.function.IntFunction;

import dev.toolcall.Internal;
import reactor.core.publisher.Mono;

import org.springframework.core.io.buffer.DataBufferLimitException;
import org.springframework.http.HttpHeaders;
import org.springframework.http.HttpRequest;
import org.springframework.http.HttpStatus;
import org.springframework.http.InvalidMediaTypeException;
import org.springframework.http.MediaType;
import org.springframework.web.server.ResponseStatusException;

/**
 * A request whose body has not been read yet.
 */
@Internal
public final class EndpointRequest {

	private final HttpRequest http;

	private final Map<String, String> pathVariables;

	private final IntFunction<Mono<byte[]>> body;

	/**
	 * Create a request.
	 * @param body reads the body, and stops once it has more than so many bytes
	 */
	EndpointRequest(HttpRequest http, Map<String, String> pathVariables, IntFunction<Mono<byte[]>> body) {
		this.http = http;
		this.pathVariables = pathVariables;
		this.body = body;
	}

	/** Return the method, address and headers, as the stack's own ServerHttpRequest. */
	public HttpRequest http() {
		return this.http;
	}

	public Map<String, String> pathVariables() {
		return this.pathVariables;
	}

	/**
	 * Read the body, which must be labelled as JSON: no other site can have a browser
	 * send that unasked. Subscribe on the thread that {@link HttpEndpoint#handle} was
	 * called on.
	 * @return its text, or a {@link ResponseStatusException} with a reason for the client
	 */
	public Mono<String> json(int maxBytes) {
		HttpHeaders headers = this.http.getHeaders();
		if (!isJson(headers)) {
			return Mono.error(new ResponseStatusException(HttpStatus.UNSUPPORTED_MEDIA_TYPE,
					"The Content-Type must be application/json."));
		}
		Mono<byte[]> tooLarge = Mono.error(() -> new ResponseStatusException(HttpStatus.CONTENT_TOO_LARGE,
				"The body is larger than " + maxBytes + " bytes."));
		return ((headers.getContentLength() > maxBytes) ? tooLarge : this.body.apply(maxBytes))
			.onErrorResume(DataBufferLimitException.class, (ex) -> tooLarge)
			.flatMap((bytes) -> (bytes.length > maxBytes) ? tooLarge : Mono.just(bytes))
			.map(EndpointRequest::decode)
			.defaultIfEmpty("");
	}

	private static boolean isJson(HttpHeaders headers) {
		try {
			return MediaType.APPLICATION_JSON.equalsTypeAndSubtype(headers.getContentType());
		}
		catch (InvalidMediaTypeException ex) {
			return false;
		}
	}

	private static String decode(byte[] bytes) {
		try {
			return StandardCharsets.UTF_8.newDecoder().decode(ByteBuffer.wrap(bytes)).toString();
		}
		catch (CharacterCodingException ex) {
			throw new ResponseStatusException(HttpStatus.BAD_REQUEST, "The body is not UTF-8.");
		}
	}

}
