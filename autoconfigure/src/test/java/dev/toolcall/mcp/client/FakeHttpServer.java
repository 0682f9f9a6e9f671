package dev.toolcall.mcp.client;

import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.atomic.AtomicInteger;

import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.json.JsonMapper;

/**
 * A server of either era on a real socket, whose answer to any request a test can
 * replace.
 */
final class FakeHttpServer implements AutoCloseable {

	final List<Request> requests = new CopyOnWriteArrayList<>();

	/** The one session that it knows. */
	final AtomicInteger session = new AtomicInteger();

	private final Map<String, Answer> answers = new ConcurrentHashMap<>();

	private final ExecutorService threads = Executors.newCachedThreadPool();

	private final HttpServer server;

	volatile boolean stateless;

	/** Whether it keeps every session, but only for the credentials that opened it. */
	volatile boolean tiesSessions;

	/** Its answer in a session that it does not know. */
	volatile Answer forgotten = status(404);

	FakeHttpServer() throws IOException {
		this.server = HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0);
		this.server.createContext("/", this::serve);
		this.server.setExecutor(this.threads);
		this.server.start();
	}

	String url() {
		return "http://127.0.0.1:" + this.server.getAddress().getPort() + "/api/v2?tenant=a%20secret";
	}

	/** Replace the answer to a JSON-RPC method, to a tool, or to GET or DELETE. */
	void on(String name, Answer answer) {
		this.answers.put(name, answer);
	}

	List<Request> received(String name) {
		return this.requests.stream().filter((request) -> request.name().equals(name)).toList();
	}

	@Override
	public void close() {
		this.server.stop(0);
		this.threads.shutdownNow();
	}

	private void serve(HttpExchange exchange) throws IOException {
		try (exchange) {
			Request request = new Request(exchange,
					JsonMapper.shared().readTree(exchange.getRequestBody().readAllBytes()));
			this.requests.add(request);
			boolean known = this.stateless || request.name().equals("initialize")
					|| request.name().equals("server/discover") || knowsSessionOf(request);
			(known ? this.answers.getOrDefault(request.name(), this::asUsual) : this.forgotten).to(request);
		}
		catch (InterruptedException ex) {
			Thread.currentThread().interrupt();
		}
	}

	private boolean knowsSessionOf(Request request) {
		String id = request.header("Mcp-Session-Id");
		return !this.tiesSessions ? ("s" + this.session).equals(id)
				: received("initialize").get(Integer.parseInt(id.substring(1)) - 1)
					.header("Authorization")
					.equals(request.header("Authorization"));
	}

	private void asUsual(Request request) throws IOException {
		String name = request.name();
		if (name.equals(this.stateless ? "initialize" : "server/discover")) {
			request.respond(400, "");
			return;
		}
		switch (name) {
			case "initialize" -> {
				request.exchange().getResponseHeaders().set("Mcp-Session-Id", "s" + this.session.incrementAndGet());
				request.result("{'protocolVersion':'2025-06-18','capabilities':{'tools':{}}}");
			}
			case "server/discover" ->
				request.result("{'supportedVersions':['2026-07-28'],'capabilities':{'tools':{}}}");
			case "tools/list" -> request.result("{'tools':[{'name':'find'},{'name':'slow'}]}");
			case "find" -> request.result("{'content':[{'type':'text','text':'found'}]}");
			case "ping" -> request.result("{}");
			default -> request.respond(name.equals("GET") ? 405 : 202, "");
		}
	}

	static Answer status(int status) {
		return (request) -> request.respond(status, "a stack trace");
	}

	interface Answer {

		void to(Request request) throws IOException, InterruptedException;

	}

	record Request(HttpExchange exchange, JsonNode message) {

		String name() {
			return this.message.at("/params/name")
				.asString(this.message.path("method").asString(this.exchange.getRequestMethod()));
		}

		String header(String name) {
			return this.exchange.getRequestHeaders().getFirst(name);
		}

		String response(String field, String value) {
			return "{'jsonrpc':'2.0','id':" + this.message.get("id") + ",'" + field + "':" + value + "}";
		}

		void result(String result) throws IOException {
			respond(200, response("result", result));
		}

		void respond(int status, String body) throws IOException {
			byte[] bytes = body.replace('\'', '"').getBytes(StandardCharsets.UTF_8);
			this.exchange.getResponseHeaders().set("Content-Type", "application/json");
			this.exchange.sendResponseHeaders(status, body.isEmpty() ? -1 : bytes.length);
			this.exchange.getResponseBody().write(bytes);
		}

		/** Send one event, and begin the stream if it is the first. */
		void event(String lines) throws IOException {
			if (this.exchange.getResponseCode() == -1) {
				this.exchange.getResponseHeaders().set("Content-Type", "text/event-stream");
				this.exchange.sendResponseHeaders(200, 0);
			}
			this.exchange.getResponseBody().write((lines.replace('\'', '"') + "\n\n").getBytes(StandardCharsets.UTF_8));
			this.exchange.getResponseBody().flush();
		}

	}

}
