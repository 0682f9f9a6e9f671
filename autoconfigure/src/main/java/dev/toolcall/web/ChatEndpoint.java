package dev.toolcall.web;

import java.util.List;
import java.util.Objects;
import java.util.function.Function;

import dev.toolcall.chat.ChatRequest;
import dev.toolcall.chat.ReservedConversations;
import dev.toolcall.conversation.ListedConversation;
import dev.toolcall.conversation.Listing;
import dev.toolcall.endpoint.EndpointRequest;
import dev.toolcall.endpoint.EndpointResponse;
import dev.toolcall.endpoint.HttpEndpoint;
import reactor.core.publisher.Mono;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ArrayNode;
import tools.jackson.databind.node.ObjectNode;

import org.springframework.http.HttpMethod;
import org.springframework.http.HttpRequest;
import org.springframework.http.HttpStatus;
import org.springframework.http.MediaType;
import org.springframework.util.MultiValueMap;
import org.springframework.web.server.ResponseStatusException;
import org.springframework.web.util.UriComponentsBuilder;

/**
 * Gives each request of a chat its reply, by its method and path.
 */
final class ChatEndpoint implements HttpEndpoint {

	private static final String PAGE_SIZE = "50";

	private final Settings settings;

	private final List<ChatRequestCustomizer> customizers;

	private final CallParts calls;

	ChatEndpoint(Settings settings, List<ChatRequestCustomizer> customizers) {
		this.settings = settings;
		this.customizers = customizers;
		this.calls = new CallParts(settings.hideDetails());
	}

	@Override
	public Mono<EndpointResponse> handle(EndpointRequest request) {
		return Mono.defer(() -> route(request)).onErrorResume((ex) -> Mono.just(Problem.report(ex).response()));
	}

	private Mono<EndpointResponse> route(EndpointRequest request) {
		HttpMethod method = request.http().getMethod();
		String id = request.pathVariables().get("id");
		boolean reads = HttpMethod.GET.equals(method);
		if (request.pathVariables().containsKey("stream")) {
			// A run ends with its connection, so there is never a stream to resume.
			return Mono.just(reads ? EndpointResponse.empty(HttpStatus.NO_CONTENT) : onlyAllow("GET"));
		}
		if (id == null) {
			return reads ? asCaller((own) -> list(own, request.http()))
					: HttpMethod.POST.equals(method) ? post(request) : Mono.just(onlyAllow("GET, POST"));
		}
		String checked = Posting.checkId(id, "The conversation's");
		return reads ? asCaller((own) -> read(own, checked)) : HttpMethod.DELETE.equals(method)
				? asCaller((own) -> delete(own, checked)) : Mono.just(onlyAllow("GET, DELETE"));
	}

	private Mono<EndpointResponse> post(EndpointRequest request) {
		return request.json(this.settings.maxRequestBytes())
			.flatMap((body) -> asCaller((own) -> own.offload(() -> Posting.parse(body))
				.flatMap((posting) -> own.offload(() -> customize(request.http()))
					.flatMap((run) -> new Response(own, run, posting, this.calls).begin()))))
			.map((chunks) -> EndpointResponse.events(chunks.map(UiJson::write).concatWithValues("[DONE]"))
				.header("x-vercel-ai-ui-message-stream", "v1"));
	}

	private ChatRequest customize(HttpRequest http) {
		ChatRequest request = this.settings.request();
		for (ChatRequestCustomizer customizer : this.customizers) {
			request = Objects.requireNonNull(customizer.customize(request, http),
					() -> customizer.getClass().getName() + " returned no request");
		}
		return request;
	}

	private Mono<EndpointResponse> read(ReservedConversations own, String id) {
		return own.read(id, true)
			.filter((log) -> !log.messages().isEmpty())
			.flatMap((log) -> own.offload(() -> json(new UiMessages(log, this.calls).all())))
			.switchIfEmpty(Mono.error(Problem::noConversation));
	}

	private Mono<EndpointResponse> delete(ReservedConversations own, String id) {
		return own.delete(id)
			.filter(Boolean::booleanValue)
			.map((deleted) -> EndpointResponse.empty(HttpStatus.NO_CONTENT))
			.switchIfEmpty(Mono.error(Problem::noConversation));
	}

	private Mono<EndpointResponse> list(ReservedConversations own, HttpRequest http) {
		MultiValueMap<String, String> query = UriComponentsBuilder.fromUri(http.getURI()).build().getQueryParams();
		String limit = Objects.requireNonNullElse(query.getFirst("limit"), PAGE_SIZE);
		return Mono.defer(() -> own.list(Integer.parseInt(limit), query.getFirst("cursor")))
			.onErrorMap(IllegalArgumentException.class,
					(ex) -> Problem.badRequest("The limit must be from 1 to 1000, and the cursor a page's 'next'."))
			.map((page) -> json(describe(page)));
	}

	private static ObjectNode describe(Listing<ListedConversation> page) {
		ObjectNode json = UiJson.object();
		ArrayNode items = json.putArray("items");
		for (ListedConversation item : page.items()) {
			items.addObject()
				.put("id", item.id())
				.put("time", item.time().toString())
				.put("preview", item.preview())
				.put("waiting", item.waiting());
		}
		return json.put("next", page.next());
	}

	private <T> Mono<T> asCaller(Function<ReservedConversations, Mono<T>> work) {
		return ReservedConversations.asCaller(this.settings.request(), "web:" + this.settings.name(), work);
	}

	private static EndpointResponse json(JsonNode body) {
		return EndpointResponse.of(HttpStatus.OK, MediaType.APPLICATION_JSON, UiJson.bytes(body));
	}

	private static EndpointResponse onlyAllow(String methods) {
		return Problem.report(new ResponseStatusException(HttpStatus.METHOD_NOT_ALLOWED, "Use " + methods + "."))
			.response()
			.header("Allow", methods);
	}

	record Settings(String name, ChatRequest request, boolean hideDetails, int maxRequestBytes) {
	}

}
