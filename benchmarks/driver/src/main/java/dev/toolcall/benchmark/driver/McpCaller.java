package dev.toolcall.benchmark.driver;

import java.time.Duration;
import java.util.List;
import java.util.stream.IntStream;

import dev.toolcall.benchmark.harness.Call;
import dev.toolcall.benchmark.harness.Script;
import reactor.core.publisher.Mono;
import reactor.netty.ByteBufMono;
import reactor.netty.http.client.HttpClient;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.json.JsonMapper;

import org.springframework.util.Assert;

/** One MCP client, of the newest revision that both servers speak. */
final class McpCaller {

	private static final String REVISION = "2025-11-25";

	private static final String SESSION = "Mcp-Session-Id";

	private static final String INITIALIZE = """
			{"jsonrpc":"2.0","id":0,"method":"initialize","params":{"protocolVersion":"%s","capabilities":{},\
			"clientInfo":{"name":"benchmark","version":"1"}}}""".formatted(REVISION);

	private static final String INITIALIZED = "{\"jsonrpc\":\"2.0\",\"method\":\"notifications/initialized\"}";

	/** One for each tool. */
	private static final List<Call> CALLS = IntStream.range(0, Script.SMALL.tools())
		.mapToObj((variant) -> Script.SMALL.withVariant(variant).calls().get(0).get(0))
		.toList();

	private final HttpClient client;

	private int calls;

	/** Shakes hands, and keeps the session if the server has such. */
	McpCaller(HttpClient server) {
		HttpClient json = server.responseTimeout(Duration.ofSeconds(30))
			.headers((headers) -> headers.set("Content-Type", "application/json")
				.set("Accept", "application/json, text/event-stream"));
		List<String> session = post(json, INITIALIZE)
			.responseSingle((response, body) -> body.then(Mono.just(response.responseHeaders().getAll(SESSION))))
			.blockOptional()
			.orElseThrow();
		this.client = json.headers((headers) -> headers.set("MCP-Protocol-Version", REVISION).set(SESSION, session));
		post(this.client, INITIALIZED).responseContent().blockLast();
	}

	/** Calls the next tool, and fails unless the result is right. */
	Mono<Void> call() {
		int id = ++this.calls;
		Call call = CALLS.get(id % CALLS.size());
		String request = "{\"jsonrpc\":\"2.0\",\"id\":" + id + ",\"method\":\"tools/call\",\"params\":{\"name\":\""
				+ call.name() + "\",\"arguments\":" + call.arguments() + "}}";
		return post(this.client, request).responseSingle((response, body) -> body.asString())
			.single()
			.doOnNext((reply) -> Assert.state(answers(reply, id, call), reply))
			.then();
	}

	// The message is the whole body, or the data of its one event.
	private static boolean answers(String reply, int id, Call call) {
		JsonNode message = JsonMapper.shared().readTree(reply.substring(Math.max(reply.indexOf('{'), 0)));
		JsonNode result = message.path("result");
		return message.path("id").asInt(0) == id && !result.path("isError").asBoolean(false)
				&& result.path("content").path(0).path("text").asString("").contains(call.proof());
	}

	private static HttpClient.ResponseReceiver<?> post(HttpClient client, String message) {
		return client.post().uri("/mcp").send(ByteBufMono.fromString(Mono.just(message)));
	}

}
