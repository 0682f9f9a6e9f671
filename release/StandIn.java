import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;

/**
 * Stands in for a model on loopback: it calls the weather tool, and then answers with the
 * description and the result that it was sent.
 */
public final class StandIn {

	private static final Pattern DESCRIPTION = Pattern.compile("\"description\":\"([^\"]*)\"");

	private static final Pattern RESULT = Pattern.compile("\"content\":\"(\\d+ degrees[^\"]*)\"");

	private static final String CALL = """
			{"choices":[{"finish_reason":"tool_calls","message":{"role":"assistant","tool_calls":[{"id":"a",
			"type":"function","function":{"name":"weather","arguments":"{\\"city\\":\\"Oslo\\"}"}}]}}]}""";

	private static final String ANSWER = """
			{"choices":[{"finish_reason":"stop","message":{"role":"assistant","content":"%s | %s"}}]}""";

	private StandIn() {
	}

	public static void main(String[] args) throws IOException {
		HttpServer server = HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0);
		server.createContext("/v1/chat/completions", StandIn::reply);
		server.start();
		Files.writeString(Path.of(args[0]), String.valueOf(server.getAddress().getPort()));
	}

	private static void reply(HttpExchange exchange) throws IOException {
		try (exchange) {
			String request = new String(exchange.getRequestBody().readAllBytes(), StandardCharsets.UTF_8);
			String reply = request.contains("tool_call_id")
					? ANSWER.formatted(find(DESCRIPTION, request), find(RESULT, request)) : CALL;
			byte[] body = reply.getBytes(StandardCharsets.UTF_8);
			exchange.getResponseHeaders().set("Content-Type", "application/json");
			exchange.sendResponseHeaders(200, body.length);
			exchange.getResponseBody().write(body);
		}
	}

	private static String find(Pattern pattern, String text) {
		Matcher matcher = pattern.matcher(text);
		return matcher.find() ? matcher.group(1) : "missing";
	}

}
