package release;

import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.json.JsonMapper;

/**
 * Stands in for a model on loopback, and answers with what it was sent. A user's message
 * of a name and a JSON object gets that call. A result gets the tool's description and
 * that result. Anything else gets the whole conversation.
 */
public final class StandIn {

	private static final Pattern ORDER = Pattern.compile("(\\w+) (\\{.*})");

	private StandIn() {
	}

	public static void main(String[] args) throws IOException {
		HttpServer server = HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0);
		server.createContext("/v1/chat/completions", StandIn::serve);
		server.start();
		Files.writeString(Path.of(System.getenv("PORTFILE")), String.valueOf(server.getAddress().getPort()));
	}

	private static void serve(HttpExchange exchange) throws IOException {
		try (exchange) {
			JsonNode request = JsonMapper.shared().readTree(exchange.getRequestBody().readAllBytes());
			boolean stream = request.path("stream").asBoolean(false);
			Map<String, Object> message = reply(request);
			String json = JsonMapper.shared()
				.writeValueAsString(Map.of("choices", List.of(Map.of(stream ? "delta" : "message", message,
						"finish_reason", message.containsKey("tool_calls") ? "tool_calls" : "stop"))));
			byte[] body = (stream ? "data: " + json + "\n\ndata: [DONE]\n\n" : json).getBytes(StandardCharsets.UTF_8);
			exchange.getResponseHeaders().set("Content-Type", stream ? "text/event-stream" : "application/json");
			exchange.sendResponseHeaders(200, body.length);
			exchange.getResponseBody().write(body);
		}
	}

	private static Map<String, Object> reply(JsonNode request) {
		JsonNode messages = request.path("messages");
		JsonNode last = messages.path(messages.size() - 1);
		if (last.has("tool_call_id")) {
			return answer(description(request, calledTool(messages.path(messages.size() - 2))) + " | " + text(last));
		}
		Matcher order = ORDER.matcher(text(last));
		if (order.matches()) {
			return Map.of("role", "assistant", "tool_calls", List.of(Map.of("index", 0, "id", "call" + messages.size(),
					"type", "function", "function", Map.of("name", order.group(1), "arguments", order.group(2)))));
		}
		return answer(messages.valueStream().map(StandIn::text).collect(Collectors.joining(" / ")));
	}

	private static Map<String, Object> answer(String text) {
		return Map.of("role", "assistant", "content", text);
	}

	private static String text(JsonNode message) {
		return message.has("tool_calls") ? "calls " + calledTool(message) : message.path("content").asString();
	}

	private static String calledTool(JsonNode message) {
		return message.at("/tool_calls/0/function/name").asString();
	}

	private static String description(JsonNode request, String name) {
		return request.path("tools")
			.valueStream()
			.filter((tool) -> tool.at("/function/name").asString().equals(name))
			.map((tool) -> tool.at("/function/description").asString())
			.findFirst()
			.orElse("missing");
	}

}
