package dev.toolcall.web;

import java.io.IOException;
import java.util.List;

import dev.toolcall.Internal;
import dev.toolcall.chat.ChatRequest;
import dev.toolcall.endpoint.HttpEndpoint;
import dev.toolcall.endpoint.ReactiveRoutes;
import dev.toolcall.endpoint.ServletRoutes;
import reactor.core.publisher.Mono;

import org.springframework.util.Assert;
import org.springframework.util.unit.DataSize;
import org.springframework.web.context.request.NativeWebRequest;
import org.springframework.web.server.ServerWebExchange;

/**
 * The chat endpoint, for a controller of your own. A {@code POST} runs the browser's
 * message. If the controller's path has a variable {@code id}, {@code GET} and
 * {@code DELETE} are of that conversation; if not, {@code GET} lists the caller's.
 * Immutable: each step returns a new chat.
 */
public final class WebChat {

	private static final DataSize DEFAULT_SIZE = DataSize.ofMegabytes(32);

	private final ChatEndpoint.Settings settings;

	private WebChat(ChatEndpoint.Settings settings) {
		this.settings = settings;
	}

	/**
	 * Create a chat.
	 * @param name what keeps its conversations apart from those of other chats: up to 32
	 * lower-case letters, digits and hyphens. That of {@code toolcall.web.path} is
	 * "default".
	 * @param request the prompt, tools and context of its runs, with no message
	 * @return the chat
	 */
	public static WebChat of(String name, ChatRequest request) {
		Assert.isTrue(name != null && name.matches("[a-z0-9-]{1,32}"),
				"A chat's name must be 1 to 32 lower-case letters, digits and hyphens");
		Assert.notNull(request, "The request must not be null");
		return new WebChat(new ChatEndpoint.Settings(name, request, false, (int) DEFAULT_SIZE.toBytes()));
	}

	/**
	 * Set whether to keep reasoning, arguments and results from the browser, except the
	 * arguments of a call that waits for approval.
	 */
	public WebChat hideDetails(boolean hide) {
		ChatEndpoint.Settings old = this.settings;
		return new WebChat(new ChatEndpoint.Settings(old.name(), old.request(), hide, old.maxRequestBytes()));
	}

	/** Set the size of the largest body, which is 32 MB by default. */
	public WebChat maxRequestSize(DataSize size) {
		Assert.isTrue(size.toBytes() > 0 && size.toGigabytes() < 1, "The size must be positive, and less than 1GB");
		ChatEndpoint.Settings old = this.settings;
		return new WebChat(
				new ChatEndpoint.Settings(old.name(), old.request(), old.hideDetails(), (int) size.toBytes()));
	}

	/**
	 * Answer a request under Spring MVC, from a {@code void} method of a REST controller.
	 */
	public void respond(NativeWebRequest request) throws IOException {
		ServletRoutes.serve(request, endpoint(List.of()));
	}

	/** Answer a request under WebFlux. */
	public Mono<Void> respond(ServerWebExchange exchange) {
		return ReactiveRoutes.serve(exchange, endpoint(List.of()));
	}

	@Internal
	public HttpEndpoint endpoint(List<ChatRequestCustomizer> customizers) {
		return new ChatEndpoint(this.settings, customizers);
	}

}
