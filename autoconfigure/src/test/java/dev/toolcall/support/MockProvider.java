package dev.toolcall.support;

import java.util.ArrayList;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicInteger;

import com.github.tomakehurst.wiremock.WireMockServer;
import com.github.tomakehurst.wiremock.client.ResponseDefinitionBuilder;
import com.github.tomakehurst.wiremock.client.WireMock;
import com.github.tomakehurst.wiremock.core.WireMockConfiguration;
import com.github.tomakehurst.wiremock.extension.ResponseDefinitionTransformerV2;
import com.github.tomakehurst.wiremock.http.ResponseDefinition;
import com.github.tomakehurst.wiremock.stubbing.ServeEvent;
import dev.toolcall.model.ToolCall;
import org.junit.jupiter.api.extension.AfterAllCallback;
import org.junit.jupiter.api.extension.AfterEachCallback;
import org.junit.jupiter.api.extension.BeforeAllCallback;
import org.junit.jupiter.api.extension.BeforeEachCallback;
import org.junit.jupiter.api.extension.ExtensionContext;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.json.JsonMapper;
import tools.jackson.databind.node.ObjectNode;

import org.springframework.boot.test.context.runner.ApplicationContextRunner;

import static org.assertj.core.api.Assertions.assertThat;

/**
 * A Chat Completions server on WireMock that plays scripted replies, whole or streamed as
 * it is asked. Each reply costs 10 input and 5 output tokens. It refuses what a
 * self-hosted server would, and then the test fails.
 */
public final class MockProvider implements BeforeAllCallback, BeforeEachCallback, AfterEachCallback, AfterAllCallback {

	private static final JsonMapper JSON = JsonMapper.shared();

	private final Queue<Reply> script = new ConcurrentLinkedQueue<>();

	private final List<JsonNode> requests = new CopyOnWriteArrayList<>();

	private final List<String> refusals = new CopyOnWriteArrayList<>();

	private final AtomicInteger calls = new AtomicInteger();

	private WireMockServer server;

	@Override
	public void beforeAll(ExtensionContext context) {
		this.server = new WireMockServer(WireMockConfiguration.options()
			.bindAddress("127.0.0.1")
			.dynamicPort()
			.http2PlainDisabled(true)
			.disableRequestJournal()
			.extensions(new Player()));
		this.server.start();
		this.server.stubFor(WireMock.post("/v1/chat/completions").willReturn(WireMock.ok()));
	}

	@Override
	public void beforeEach(ExtensionContext context) {
		this.script.clear();
		this.requests.clear();
		this.calls.set(0);
		this.refusals.clear();
	}

	@Override
	public void afterEach(ExtensionContext context) {
		assertThat(this.refusals).as("what a real server would have refused").isEmpty();
	}

	@Override
	public void afterAll(ExtensionContext context) {
		this.server.stop();
	}

	public String baseUrl() {
		return "http://127.0.0.1:" + this.server.port() + "/v1";
	}

	public ApplicationContextRunner app(Class<?>... beans) {
		return Apps.at(baseUrl()).withUserConfiguration(beans);
	}

	/** Reply with calls: a name, its arguments, the next name, and so on. */
	public MockProvider call(String... namesAndArguments) {
		return reply("", "tool_calls", namesAndArguments);
	}

	public MockProvider answer(String text) {
		return reply(text, "stop");
	}

	public MockProvider refuse(String reason) {
		this.script.add(new Reply(200, "", reason, List.of(), "stop"));
		return this;
	}

	public MockProvider error(int status, String message) {
		this.script.add(new Reply(status, message, null, List.of(), null));
		return this;
	}

	public MockProvider reply(String text, String finish, String... namesAndArguments) {
		List<ToolCall> made = new ArrayList<>();
		for (int i = 0; i < namesAndArguments.length; i += 2) {
			made.add(new ToolCall("c" + this.calls.incrementAndGet(), namesAndArguments[i], namesAndArguments[i + 1]));
		}
		this.script.add(new Reply(200, text, null, made, finish));
		return this;
	}

	public List<JsonNode> requests() {
		return this.requests;
	}

	public JsonNode request(int index) {
		return this.requests.get(index);
	}

	public List<String> offered(int index) {
		return request(index).path("tools").valueStream().map((tool) -> tool.at("/function/name").asString()).toList();
	}

	/** The tool results in the last request. */
	public List<String> results() {
		return request(this.requests.size() - 1).get("messages")
			.valueStream()
			.filter((message) -> message.get("role").asString().equals("tool"))
			.map((message) -> message.get("content").asString())
			.toList();
	}

	private record Reply(int status, String text, String refusal, List<ToolCall> calls, String finish) {

		ObjectNode body(String part, boolean last) {
			ObjectNode body = JSON.createObjectNode().put("id", "reply");
			ObjectNode choice = body.putArray("choices").addObject().put("index", 0);
			choice.putObject(part).put("role", "assistant");
			if (last) {
				choice.put("finish_reason", this.finish);
				body.putObject("usage").put("prompt_tokens", 10).put("completion_tokens", 5);
			}
			return body;
		}

		String whole() {
			ObjectNode body = body("message", true);
			rest(body.withObject("/choices/0/message").put("content", this.text));
			return body.toString();
		}

		String streamed() {
			StringBuilder events = new StringBuilder();
			for (String word : this.text.split("(?<= )")) {
				ObjectNode chunk = body("delta", false);
				chunk.withObject("/choices/0/delta").put("content", word);
				events.append("data: ").append(chunk).append("\n\n");
			}
			ObjectNode last = body("delta", true);
			rest(last.withObject("/choices/0/delta"));
			return events + "data: " + last + "\n\ndata: [DONE]\n\n";
		}

		private void rest(ObjectNode message) {
			message.put("refusal", this.refusal);
			for (int i = 0; i < this.calls.size(); i++) {
				ToolCall call = this.calls.get(i);
				message.withArray("tool_calls")
					.addObject()
					.put("index", i)
					.put("id", call.id())
					.put("type", "function")
					.putObject("function")
					.put("name", call.name())
					.put("arguments", call.arguments());
			}
		}

	}

	private final class Player implements ResponseDefinitionTransformerV2 {

		@Override
		public String getName() {
			return "script";
		}

		@Override
		public ResponseDefinition transform(ServeEvent event) {
			JsonNode request = JSON.readTree(event.getRequest().getBody());
			MockProvider.this.requests.add(request);
			List<String> refused = ProviderRules.refusals(ProviderRules.SELF_HOSTED, "/chat/completions", request);
			MockProvider.this.refusals.addAll(refused);
			Reply reply = refused.isEmpty() ? MockProvider.this.script.poll()
					: new Reply(400, refused.toString(), null, List.of(), null);
			if (reply == null || reply.status() != 200) {
				ObjectNode error = JSON.createObjectNode();
				error.putObject("error").put("message", (reply != null) ? reply.text() : "The script ran out");
				return respond((reply != null) ? reply.status() : 418, "application/json", error.toString());
			}
			return request.path("stream").asBoolean(false) ? respond(200, "text/event-stream", reply.streamed())
					: respond(200, "application/json", reply.whole());
		}

		private ResponseDefinition respond(int status, String type, String body) {
			return new ResponseDefinitionBuilder().withStatus(status)
				.withHeader("Content-Type", type)
				.withBody(body)
				.build();
		}

	}

}
