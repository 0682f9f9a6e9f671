package dev.toolcall.mcp.server;

import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;

import dev.toolcall.Internal;
import dev.toolcall.conversation.Callers;
import dev.toolcall.conversation.ConversationStore;
import dev.toolcall.endpoint.EndpointRequest;
import dev.toolcall.endpoint.EndpointResponse;
import dev.toolcall.endpoint.HttpEndpoint;
import dev.toolcall.mcp.wire.JsonRpc;
import dev.toolcall.mcp.wire.Mcp;
import dev.toolcall.tool.ToolRegistry;
import org.apache.commons.logging.Log;
import org.apache.commons.logging.LogFactory;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.NullNode;

import org.springframework.http.HttpHeaders;
import org.springframework.http.HttpMethod;
import org.springframework.http.HttpStatus;
import org.springframework.http.HttpStatusCode;
import org.springframework.http.MediaType;
import org.springframework.web.server.ResponseStatusException;

/**
 * Streamable HTTP for both eras, with no session: each POST is one message, and gets at
 * most one back.
 */
@Internal
public final class McpEndpoint implements HttpEndpoint {

	private static final Log logger = LogFactory.getLog(McpEndpoint.class);

	/** An answer that takes longer goes in a stream, whose closing can be seen. */
	private static final Duration PATIENCE = Duration.ofMillis(250);

	private final Callers callers;

	private final McpMethods methods;

	private final AllowedOrigins origins;

	private final int maxRequestBytes;

	public McpEndpoint(Settings settings, ToolRegistry registry, ConversationStore store) {
		this.callers = new Callers(registry.runner().extensions());
		this.methods = new McpMethods(settings.name(), new ServedTools(settings.tools(), registry), new Approvals(
				new StoredCalls(store, settings.lease(), registry.runner().threads()), settings.approvalExpiry()));
		this.origins = new AllowedOrigins(settings.allowedOrigins());
		this.maxRequestBytes = settings.maxRequestBytes();
	}

	@Override
	public Mono<EndpointResponse> handle(EndpointRequest request) {
		if (!this.origins.permit(request.http())) {
			return Mono.just(refuse(HttpStatus.FORBIDDEN, "This origin is not allowed."));
		}
		if (!HttpMethod.POST.equals(request.http().getMethod())) {
			return Mono.just(refuse(HttpStatus.METHOD_NOT_ALLOWED, "Use POST.").header(HttpHeaders.ALLOW, "POST"));
		}
		return request.json(this.maxRequestBytes)
			.map((text) -> ClientMessage.parse(text, request.http().getHeaders()))
			.flatMap(this::respond)
			.onErrorResume(RpcException.class, (ex) -> Mono.just(Answer.of(ex, NullNode.getInstance()).whole()))
			.onErrorResume(ResponseStatusException.class,
					(ex) -> Mono.just(refuse(ex.getStatusCode(), String.valueOf(ex.getReason()))));
	}

	private Mono<EndpointResponse> respond(ClientMessage message) {
		if (!message.isRequest()) {
			return Mono.just(EndpointResponse.empty(HttpStatus.ACCEPTED));
		}
		Mono<Answer> answer = this.callers.asCaller((caller, context) -> this.methods.answer(message, caller).flux())
			.single()
			.map((result) -> new Answer(HttpStatus.OK, JsonRpc.result(message.id(), result)))
			.onErrorResume((ex) -> Mono.just(Answer.of(forClient(ex), message.id())));
		return (message.method().equals(Mcp.CALL_TOOL) && message.acceptsEvents()) ? streamIfSlow(answer)
				: answer.map(Answer::whole);
	}

	private static Mono<EndpointResponse> streamIfSlow(Mono<Answer> answer) {
		return Mono.deferContextual((context) -> {
			CompletableFuture<Answer> future = answer.contextWrite(context).toFuture();
			Flux<String> later = Mono.fromFuture(future).map(Answer::line).flux();
			return Mono.fromFuture(future, true)
				.timeout(PATIENCE, Mono.empty())
				.map(Answer::whole)
				.switchIfEmpty(Mono.fromSupplier(() -> EndpointResponse.events(later)))
				.doOnCancel(() -> future.cancel(false));
		});
	}

	private static RpcException forClient(Throwable thrown) {
		if (thrown instanceof RpcException meant) {
			return meant;
		}
		logger.warn("An MCP request failed", thrown);
		return new RpcException(HttpStatus.INTERNAL_SERVER_ERROR, JsonRpc.INTERNAL_ERROR, "Internal error");
	}

	private static EndpointResponse refuse(HttpStatusCode status, String message) {
		return Answer.of(new RpcException(status, JsonRpc.INVALID_REQUEST, message), NullNode.getInstance()).whole();
	}

	/**
	 * What is served, and to whom.
	 *
	 * @param name what the server calls itself
	 * @param tools the names of tools and groups
	 * @param allowedOrigins the origins of the pages that may call it
	 * @param maxRequestBytes the size of the largest body
	 * @param lease how long a node that stops answering keeps an approved call
	 * @param approvalExpiry how long a call waits for a person
	 */
	public record Settings(String name, List<String> tools, List<String> allowedOrigins, int maxRequestBytes,
			Duration lease, Duration approvalExpiry) {
	}

	private record Answer(HttpStatusCode status, JsonNode message) {

		static Answer of(RpcException error, JsonNode id) {
			return new Answer(error.status(), error.toResponse(id));
		}

		String line() {
			return JsonRpc.MAPPER.writeValueAsString(this.message);
		}

		EndpointResponse whole() {
			return EndpointResponse.of(this.status, MediaType.APPLICATION_JSON,
					line().getBytes(StandardCharsets.UTF_8));
		}

	}

}
