package dev.toolcall.mcp.client;

import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import java.util.function.Consumer;

import dev.toolcall.chat.ChatOrchestrator;
import dev.toolcall.chat.ChatResult;
import dev.toolcall.mcp.client.FakeHttpServer.Request;
import dev.toolcall.test.ScriptedModel;
import dev.toolcall.tool.ToolRegistry;
import dev.toolcall.tool.ToolResult;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

import org.springframework.boot.test.context.runner.ApplicationContextRunner;
import org.springframework.boot.test.system.CapturedOutput;
import org.springframework.boot.test.system.OutputCaptureExtension;
import org.springframework.security.authentication.TestingAuthenticationToken;
import org.springframework.security.core.Authentication;
import org.springframework.security.core.context.SecurityContextHolder;

import static dev.toolcall.mcp.client.FakeHttpServer.status;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

/**
 * Drives a server on HTTP that refuses, forgets and breaks off.
 */
@ExtendWith(OutputCaptureExtension.class)
class HttpServerTests {

	private final ScriptedModel model = ScriptedModel.create();

	private FakeHttpServer server;

	private ApplicationContextRunner runner;

	@BeforeEach
	void startServer() throws IOException {
		this.server = new FakeHttpServer();
		this.runner = NodeServers.application(this.model)
			.withPropertyValues("toolcall.mcp.servers.crm.headers.Authorization=Bearer right-key",
					"toolcall.mcp.servers.crm.url=" + this.server.url());
	}

	@AfterEach
	void stopServer() {
		this.server.close();
		SecurityContextHolder.clearContext();
	}

	@Test
	void pathQueryAndHeadersGoWithEachRequestAndTheSessionIsEnded() {
		run((registry) -> assertThat(find(registry).content()).isEqualTo("found"));
		assertThat(this.server.requests).allSatisfy((request) -> {
			assertThat(request.exchange().getRequestURI()).hasToString("/api/v2?tenant=a%20secret");
			assertThat(request.header("Authorization")).isEqualTo("Bearer right-key");
		});
		assertThat(List.of("tools/list", "find", "DELETE"))
			.allSatisfy((name) -> assertThat(this.server.received(name)).singleElement()
				.satisfies((request) -> assertThat(request.header("MCP-Protocol-Version")).isEqualTo("2025-06-18")));
	}

	@Test
	void refusedKeyIsLoggedWithoutAnySecret(CapturedOutput output) {
		this.server.on("server/discover", status(401));
		this.server.on("initialize", status(401));
		run((registry) -> assertThat(find(registry).success()).isFalse());
		assertThat(output).contains("MCP server 'crm'", "HTTP status 401").doesNotContain("right-key", "secret");
	}

	@Test
	void forgottenSessionIsNoticedAndRenewed() {
		this.runner = this.runner.withPropertyValues("toolcall.mcp.ping-interval=100ms");
		run((registry) -> {
			assertThat(find(registry).success()).isTrue();
			int forgotten = this.server.session.incrementAndGet();
			await().until(() -> this.server.session.get() > forgotten);
			await().until(() -> find(registry).success());
		});
	}

	@Test
	void approvedCallThatFindsItsSessionExpiredRunsOnceInANewOne() {
		this.model.callTool("crm_find", "{}").answer("Done.");
		this.runner.withPropertyValues("toolcall.tools.overrides.crm_find.approval=true").run((context) -> {
			ChatOrchestrator chat = context.getBean(ChatOrchestrator.class);
			ChatResult paused = chat.request().user("Find it").call();
			this.server.session.incrementAndGet();
			ChatResult done = chat.request().approve(paused.pendingCalls().get(0).id()).call();
			assertThat(done.toolResults()).extracting(ToolResult::content).containsExactly("found");
			assertThat(this.server.received("find")).extracting((request) -> request.header("Mcp-Session-Id"))
				.containsExactly("s1", "s3");
		});
	}

	@Test
	void sharedSessionIsNeverOpenedAsACaller() {
		withCallersTokens();
		run((registry) -> {
			registry.ready().block();
			this.server.session.incrementAndGet();
			assertThat(List.of("ann", "bob")).allMatch((user) -> findAs(user, registry).success());
			assertThat(this.server.received("initialize")).extracting((request) -> request.header("Authorization"))
				.containsExactly("crm service", "crm service");
		});
	}

	@Test
	void serverThatTiesSessionsToCredentialsGivesEachCallItsOwnWhichIsEnded() {
		this.server.tiesSessions = true;
		withCallersTokens();
		run((registry) -> {
			assertThat(List.of("ann", "bob")).allMatch((user) -> findAs(user, registry).success());
			await().until(() -> this.server.received("DELETE").size() == 2);
			assertThat(this.server.received("initialize")).extracting((request) -> request.header("Authorization"))
				.containsExactly("crm service", "crm ann", "crm bob");
			assertThat(this.server.received("find"))
				.extracting((request) -> request.header("Authorization") + " " + request.header("Mcp-Session-Id"))
				.containsExactly("crm ann s1", "crm ann s2", "crm bob s1", "crm bob s3");
		});
	}

	@Test
	void sessionThatIsSaidToBeGoneWithA400IsRenewed() {
		this.server.forgotten = (request) -> request.respond(400,
				request.response("error", "{'code':-32000,'message':'No valid session ID provided'}"));
		run((registry) -> {
			registry.ready().block();
			this.server.session.incrementAndGet();
			assertThat(find(registry).content()).isEqualTo("found");
		});
	}

	@ParameterizedTest
	@CsvSource({ "400, -32603, The checkout session was paid and its mail failed",
			"404, 1004, No such checkout session", "409, 7, Half of the order is booked",
			"422, -32603, The receipt failed" })
	void toolsOwnErrorUnderA4xxIsNeitherSentAgainNorSaidNotToHaveRun(int status, int code, String message) {
		this.server.on("find", (request) -> request.respond(status,
				request.response("error", "{'code':" + code + ",'message':'" + message + "'}")));
		run((registry) -> {
			assertThat(find(registry).content()).contains("execution_error").doesNotContain("not run");
			assertThat(this.server.received("find")).hasSize(1);
		});
	}

	@Test
	void answerThatIsNoResultIsNoSuccess() {
		this.server.on("find", (request) -> request.respond(200, request.response("error", "'Over quota'")));
		this.server.on("slow", (request) -> request.result("{'resultType':'task','taskId':'t1'}"));
		run((registry) -> {
			assertThat(find(registry).content()).contains("execution_error");
			assertThat(registry.invoke("crm_slow", "{}").content()).contains("outcome_unknown");
		});
	}

	@Test
	void serverThatIgnoresTheProbeIsReachedWithinAShortTimeOut() {
		this.server.on("server/discover", (request) -> new CountDownLatch(1).await());
		this.runner = this.runner.withPropertyValues("toolcall.mcp.connect-timeout=2500ms");
		run((registry) -> assertThat(find(registry).content()).isEqualTo("found"));
	}

	@Test
	void callIsNotRunIfNoNewSessionCanBeOpened() {
		run((registry) -> {
			find(registry);
			this.server.on("initialize", status(500));
			this.server.session.incrementAndGet();
			assertThat(find(registry).content()).contains("execution_error", "was not run");
		});
	}

	@ParameterizedTest
	@ValueSource(ints = { 307, 400, 401, 403, 413, 429 })
	void refusedCallIsSaidNotToHaveRun(int status) {
		this.server.on("find", status(status));
		run((registry) -> {
			assertThat(find(registry).content()).contains("execution_error", "HTTP status " + status, "was not run")
				.doesNotContain("stack trace");
			assertThat(this.server.received("find")).hasSize(1);
		});
	}

	@Test
	void callToAServerThatHasGoneIsSaidNotToHaveRun(CapturedOutput output) {
		this.server.stateless = true;
		this.server.on("tools/list", (request) -> {
			request.exchange().getResponseHeaders().set("Connection", "close");
			request.result("{'tools':[{'name':'find'}]}");
		});
		run((registry) -> {
			registry.ready().block();
			this.server.close();
			assertThat(find(registry).content()).contains("could not be reached", "was not run");
		});
		assertThat(output).doesNotContain("secret", "/api/v2");
	}

	@ParameterizedTest
	@ValueSource(ints = { 408, 500, 503 })
	void oneFailedCallIsNotRepeatedAndCostsNoOther(int status, CapturedOutput output) {
		this.server.on("slow", status(status));
		run((registry) -> {
			assertThat(registry.invoke("crm_slow", "{}").content()).contains("outcome_unknown")
				.doesNotContain("stack trace");
			assertThat(find(registry).success()).isTrue();
			assertThat(this.server.received("slow")).hasSize(1);
			assertThat(this.server.session).hasValue(1);
		});
		assertThat(output).doesNotContain("secret", "/api/v2");
	}

	@Test
	void callUnderWayFinishesThoughPingsAndListingsAreRefused() {
		CountDownLatch release = new CountDownLatch(1);
		this.server.on("slow", (request) -> {
			this.server.on("ping", status(429));
			this.server.on("tools/list", status(500));
			release.await();
			request.result("{'content':[{'type':'text','text':'finished'}]}");
		});
		this.runner = this.runner.withPropertyValues("toolcall.mcp.ping-interval=50ms");
		run((registry) -> {
			CompletableFuture<ToolResult> call = CompletableFuture.supplyAsync(() -> registry.invoke("crm_slow", "{}"));
			await().until(() -> this.server.received("tools/list").size() >= 3);
			assertThat(find(registry).success()).as("a few refusals take no tool away").isTrue();
			await().until(() -> this.server.session.get() > 1);
			assertThat(this.server.received("DELETE")).noneMatch((end) -> end.header("Mcp-Session-Id").equals("s1"));
			release.countDown();
			assertThat(call.join().content()).isEqualTo("finished");
		});
	}

	@ParameterizedTest
	@ValueSource(ints = { 404, 400, 500 })
	void serverWithNoStreamIsUsedWithoutIt(int status) {
		this.server.on("GET", status(status));
		run((registry) -> {
			await().until(() -> !this.server.received("GET").isEmpty());
			assertThat(find(registry).success()).isTrue();
			assertThat(this.server.session).hasValue(1);
		});
	}

	@Test
	void replyMayComeOnTheStreamForNotifications() {
		CompletableFuture<Request> stream = new CompletableFuture<>();
		this.server.on("GET", (request) -> {
			request.event(":");
			stream.complete(request);
			new CountDownLatch(1).await();
		});
		this.server.on("find", (call) -> {
			call.respond(202, "");
			stream.join().event("data: " + call.response("result", "{'structuredContent':7}"));
		});
		run((registry) -> assertThat(find(registry).content()).isEqualTo("7"));
	}

	@Test
	void replyThatBreaksOffIsPickedUpAndTheCallIsNeverSentAgain() {
		this.server.on("find", (call) -> {
			this.server.on("GET",
					(request) -> request.event("data: " + call.response("result", "{'structuredContent':7}")));
			call.event("id: e1\nretry: 1\ndata: ");
		});
		this.server.on("slow", (call) -> {
			this.server.on("GET", status(404));
			call.event("id: e2\nretry: 1\ndata: ");
		});
		run((registry) -> {
			assertThat(find(registry).content()).isEqualTo("7");
			assertThat(this.server.received("GET")).last()
				.satisfies((request) -> assertThat(request.header("Last-Event-ID")).isEqualTo("e1"));
			assertThat(registry.invoke("crm_slow", "{}").content()).contains("outcome_unknown");
			assertThat(this.server.received("slow")).hasSize(1);
		});
	}

	@Test
	void statelessServerGetsNoHandshakeAndItsChangesAreFollowed() {
		CountDownLatch change = new CountDownLatch(1);
		this.server.stateless = true;
		this.server.on("server/discover", (request) -> request
			.result("{'supportedVersions':['2026-07-28'],'capabilities':{'tools':{'listChanged':true}}}"));
		this.server.on("subscriptions/listen", (request) -> {
			change.await();
			this.server.on("tools/list", (list) -> list.result("{'tools':[{'name':'new'}]}"));
			request.event("data: {'jsonrpc':'2.0','method':'notifications/tools/list_changed'}");
		});
		run((registry) -> {
			assertThat(find(registry).content()).isEqualTo("found");
			assertThat(this.server.received("find").get(0).header("Mcp-Name")).isEqualTo("find");
			change.countDown();
			await().until(() -> registry.definitions().get(0).name().equals("crm_new"));
			assertThat(this.server.requests).extracting(Request::name).doesNotContain("initialize", "GET", "ping");
		});
	}

	@Test
	void callThatTimesOutClosesItsStreamAndLogsNoError(CapturedOutput output) {
		CompletableFuture<IOException> closed = new CompletableFuture<>();
		this.server.stateless = true;
		this.server.on("find", (request) -> new CountDownLatch(1).await());
		this.server.on("slow", (request) -> await().atMost(NodeServers.PATIENCE).until(() -> {
			try {
				request.event(":");
				return false;
			}
			catch (IOException ex) {
				return closed.complete(ex);
			}
		}));
		this.runner = this.runner.withPropertyValues("toolcall.tools.timeout=300ms");
		run((registry) -> {
			assertThat(find(registry).content()).contains("timeout");
			assertThat(registry.invoke("crm_slow", "{}").content()).contains("timeout");
			assertThat(closed).succeedsWithin(Duration.ofSeconds(10));
		});
		assertThat(output).doesNotContain("ERROR");
	}

	@Test
	void requestForInputIsDeclinedAndIsAClearError() {
		this.server.stateless = true;
		this.server.on("find", (request) -> request.result("{'resultType':'input_required','requestState':'r1',"
				+ "'inputRequests':{'q':{'method':'elicitation/create','params':{'message':'Your PIN?'}}}}"));
		this.server.on("slow", (request) -> request.respond(400, request.response("error", "{'code':-32021}")));
		run((registry) -> {
			assertThat(find(registry).content()).contains("execution_error", "input that cannot be given", "Your PIN?");
			assertThat(this.server.received("find")).hasSize(2)
				.last()
				.satisfies((request) -> assertThat(request.message().toString()).contains("\"r1\"", "decline"));
			assertThat(registry.invoke("crm_slow", "{}").content()).contains("input that cannot be given");
		});
	}

	@Test
	void whatAServerDoesAfterADeclinedQuestionIsNotHidden() {
		this.server.stateless = true;
		this.server.on("find", afterAQuestion((request) -> request.result("{'structuredContent':{'booked':7}}")));
		this.server.on("slow", afterAQuestion(status(502)));
		run((registry) -> {
			assertThat(find(registry).content()).contains("declined", "booked");
			assertThat(registry.invoke("crm_slow", "{}").content()).contains("outcome_unknown");
		});
	}

	@Test
	void earlierServersRequestForInputIsAClearError() {
		this.server.on("find", (request) -> {
			request.event("data: {'jsonrpc':'2.0','id':'q','method':'sampling/createMessage'}");
			await().until(() -> !this.server.received("POST").isEmpty());
			request.event("data: " + request.response("error", "{'code':-32603,'message':'a stack trace'}"));
		});
		run((registry) -> assertThat(find(registry).content()).contains("input that cannot be given")
			.doesNotContain("stack trace"));
	}

	@Test
	void callThatIsPutOffGoesOnWithItsStateButNotForEver() {
		this.server.stateless = true;
		this.server.on("find", (request) -> request.result(request.message().at("/params/requestState").isString()
				? "{'structuredContent':1}" : "{'resultType':'input_required','requestState':'r'}"));
		this.server.on("slow", (request) -> request.result("{'resultType':'input_required','requestState':'r'}"));
		run((registry) -> {
			assertThat(find(registry).content()).isEqualTo("1");
			assertThat(registry.invoke("crm_slow", "{}").content()).contains("outcome_unknown", "10 times");
		});
	}

	@Test
	void beanGivesEachCallItsCallersHeaders(CapturedOutput output) {
		withCallersTokens();
		run((registry) -> {
			for (String user : List.of("ann", "bob", "bad\r\nX-Key: s3cret")) {
				assertThat(findAs(user, registry).content()).contains(user.startsWith("bad") ? "was not run" : "found");
			}
		});
		assertThat(this.server.received("find")).extracting((request) -> request.header("Authorization"))
			.containsExactly("crm ann", "crm bob");
		assertThat(this.server.requests).filteredOn((request) -> !request.name().equals("find"))
			.allMatch((request) -> request.header("Authorization").equals("crm service"));
		assertThat(output).doesNotContain("s3cret");
	}

	private void withCallersTokens() {
		McpHeaderSupplier tokens = (server) -> {
			Authentication caller = SecurityContextHolder.getContext().getAuthentication();
			return Map.of("authorization", server + " " + ((caller != null) ? caller.getName() : "service"));
		};
		this.runner = this.runner.withBean(McpHeaderSupplier.class, () -> tokens);
	}

	private static FakeHttpServer.Answer afterAQuestion(FakeHttpServer.Answer answer) {
		FakeHttpServer.Answer question = (request) -> request
			.result("{'resultType':'input_required','inputRequests':{'q':{'method':'elicitation/create'}}}");
		return (request) -> (request.message().path("params").has("inputResponses") ? answer : question).to(request);
	}

	private static ToolResult findAs(String user, ToolRegistry registry) {
		SecurityContextHolder.getContext().setAuthentication(new TestingAuthenticationToken(user, "", "USER"));
		return find(registry);
	}

	private void run(Consumer<ToolRegistry> test) {
		this.runner.run((context) -> test.accept(context.getBean(ToolRegistry.class)));
	}

	private static ToolResult find(ToolRegistry registry) {
		return registry.invoke("crm_find", "{}");
	}

}
