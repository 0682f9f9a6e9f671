package dev.toolcall.mcp.client;

import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicInteger;

import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import dev.toolcall.test.ScriptedModel;
import dev.toolcall.tool.ToolRegistry;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.json.JsonMapper;

import org.springframework.boot.test.context.runner.ApplicationContextRunner;
import org.springframework.boot.test.system.CapturedOutput;
import org.springframework.boot.test.system.OutputCaptureExtension;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

/**
 * Drives a plain JSON server that needs a key and keeps sessions.
 */
@ExtendWith(OutputCaptureExtension.class)
class HttpServerTests {

	private final List<String> requests = new CopyOnWriteArrayList<>();

	private final AtomicInteger session = new AtomicInteger();

	private HttpServer server;

	private ApplicationContextRunner runner;

	@BeforeEach
	void startServer() throws IOException {
		this.server = HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0);
		this.server.createContext("/", this::serve);
		this.server.start();
		this.runner = NodeServers.application(ScriptedModel.create())
			.withPropertyValues("toolcall.mcp.servers.crm.headers.Authorization=Bearer right-key",
					"toolcall.mcp.servers.crm.url=http://127.0.0.1:" + this.server.getAddress().getPort()
							+ "/api/v2?tenant=a%20secret");
	}

	@AfterEach
	void stopServer() {
		this.server.stop(0);
	}

	@Test
	void pathQueryAndHeadersGoWithEachRequestAndTheSessionIsEnded() {
		this.runner.run((context) -> assertThat(context.getBean(ToolRegistry.class).invoke("crm_find", "{}").content())
			.isEqualTo("found"));
		assertThat(this.requests).allMatch((request) -> request.contains(" /api/v2?tenant=a%20secret "))
			.anyMatch((request) -> request.startsWith("DELETE"))
			.filteredOn((request) -> request.contains("tools/"))
			.hasSize(2)
			.allMatch((request) -> request.endsWith("2025-06-18"));
	}

	@Test
	void refusedKeyIsLoggedWithoutAnySecret(CapturedOutput output) {
		this.runner.withPropertyValues("toolcall.mcp.servers.crm.headers.Authorization=Bearer wrong-key")
			.run((context) -> assertThat(context.getBean(ToolRegistry.class).invoke("crm_find", "{}").success())
				.isFalse());
		assertThat(output).contains("MCP server 'crm'", "HTTP status 401").doesNotContain("wrong-key", "secret");
	}

	@Test
	void forgottenSessionIsNoticedAndRenewed() {
		this.runner.withPropertyValues("toolcall.mcp.ping-interval=100ms").run((context) -> {
			ToolRegistry registry = context.getBean(ToolRegistry.class);
			assertThat(registry.invoke("crm_find", "{}").success()).isTrue();
			int forgotten = this.session.incrementAndGet();
			await().atMost(NodeServers.PATIENCE).until(() -> this.session.get() > forgotten);
			await().atMost(NodeServers.PATIENCE).until(() -> registry.invoke("crm_find", "{}").success());
		});
	}

	@Test
	void oneFailedCallIsNotRepeatedAndCostsNoOther() {
		this.runner.run((context) -> {
			ToolRegistry registry = context.getBean(ToolRegistry.class);
			assertThat(registry.invoke("crm_crash", "{}").error().message()).doesNotContain("stack trace");
			assertThat(registry.invoke("crm_find", "{}").success()).isTrue();
			assertThat(this.requests).filteredOn((request) -> request.contains("tools/call")).hasSize(2);
			assertThat(this.session).hasValue(1);
		});
	}

	private void serve(HttpExchange exchange) throws IOException {
		JsonNode message = JsonMapper.shared().readTree(exchange.getRequestBody().readAllBytes());
		String method = message.path("method").asString("");
		this.requests.add(String.join(" ", exchange.getRequestMethod(), exchange.getRequestURI().toString(), method,
				exchange.getRequestHeaders().getFirst("MCP-Protocol-Version")));
		if (!"Bearer right-key".equals(exchange.getRequestHeaders().getFirst("Authorization"))) {
			respond(exchange, 401, "");
		}
		else if (method.equals("initialize")) {
			exchange.getResponseHeaders().set("Mcp-Session-Id", "s" + this.session.incrementAndGet());
			answer(exchange, message, "{'protocolVersion':'2025-06-18','capabilities':{'tools':{}}}");
		}
		else if (!("s" + this.session).equals(exchange.getRequestHeaders().getFirst("Mcp-Session-Id"))) {
			respond(exchange, 404, "");
		}
		else if (message.at("/params/name").asString("").equals("crash")) {
			respond(exchange, 500, "a stack trace");
		}
		else {
			switch (method) {
				case "tools/list" -> answer(exchange, message, "{'tools':[{'name':'find'},{'name':'crash'}]}");
				case "tools/call" -> answer(exchange, message, "{'content':[{'type':'text','text':'found'}]}");
				case "ping" -> answer(exchange, message, "{}");
				default -> respond(exchange, exchange.getRequestMethod().equals("GET") ? 405 : 202, "");
			}
		}
	}

	private static void answer(HttpExchange exchange, JsonNode request, String result) throws IOException {
		exchange.getResponseHeaders().set("Content-Type", "application/json");
		respond(exchange, 200,
				("{'jsonrpc':'2.0','id':" + request.get("id") + ",'result':" + result + "}").replace('\'', '"'));
	}

	private static void respond(HttpExchange exchange, int status, String body) throws IOException {
		exchange.sendResponseHeaders(status, body.isEmpty() ? -1 : body.length());
		exchange.getResponseBody().write(body.getBytes(StandardCharsets.UTF_8));
		exchange.close();
	}

}
