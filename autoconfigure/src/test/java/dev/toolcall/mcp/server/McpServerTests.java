package dev.toolcall.mcp.server;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.net.Socket;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import java.util.stream.IntStream;

import dev.toolcall.autoconfigure.McpAutoConfiguration;
import dev.toolcall.autoconfigure.ToolcallAutoConfiguration;
import dev.toolcall.conversation.ConversationStore;
import dev.toolcall.conversation.ConversationStore.Entry;
import dev.toolcall.conversation.ConversationStore.Lease;
import dev.toolcall.mcp.Npm;
import dev.toolcall.mcp.client.McpHeaderSupplier;
import dev.toolcall.review.Reviews;
import dev.toolcall.test.ScriptedModel;
import dev.toolcall.tool.ToolFunction;
import dev.toolcall.tool.ToolRegistry;
import io.micrometer.core.instrument.MeterRegistry;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.slf4j.MDC;

import org.springframework.boot.autoconfigure.AutoConfigurations;
import org.springframework.boot.test.context.runner.ApplicationContextRunner;
import org.springframework.core.io.ClassPathResource;
import org.springframework.security.authentication.TestingAuthenticationToken;
import org.springframework.security.core.context.SecurityContextHolder;

import static dev.toolcall.mcp.server.ShopNode.answer;
import static dev.toolcall.mcp.server.ShopNode.send;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

/**
 * Drives two real nodes: by hand, with the official TypeScript client, and with our own.
 */
class McpServerTests {

	private static final String LIST = "{'jsonrpc':'2.0','id':1,'method':'tools/list'}";

	@BeforeEach
	void reset() {
		Shop.events.clear();
		Shop.release = new CountDownLatch(0);
		Shop.refundsAllowed = true;
	}

	@AfterAll
	static void stopNodes() {
		ShopNode.stopAll();
	}

	@Test
	void officialClientDrivesBothStacksInBothEras() throws Exception {
		Path home = Npm.install("@modelcontextprotocol/client@2.6.0");
		Files.copy(new ClassPathResource("official-client.mjs", getClass()).getFile().toPath(),
				home.resolve("client.mjs"), StandardCopyOption.REPLACE_EXISTING);
		Npm.Output output = Npm.run(home,
				List.of("node", "client.mjs", ShopNode.MVC.url().toString(), ShopNode.WEBFLUX.url().toString(),
						ShopNode.token("ann", ShopNode.RESOURCE), ShopNode.token("bob", ShopNode.RESOURCE)));
		assertThat(output.exitCode()).as(output.text()).isZero();
		assertThat(Shop.events).containsExactly("refund A0 for ann", "refund A1 for ann");
	}

	@ParameterizedTest
	@EnumSource
	void ourOwnClientUsesTheServerAsEachUser(ShopNode node) {
		McpHeaderSupplier tokens = (server) -> Map.of("Authorization",
				ShopNode.token(Objects.requireNonNullElse(MDC.get("user"), "service"), ShopNode.RESOURCE));
		new ApplicationContextRunner()
			.withConfiguration(AutoConfigurations.of(ToolcallAutoConfiguration.class, McpAutoConfiguration.class))
			.withBean(ScriptedModel.class, ScriptedModel::create)
			.withBean(McpHeaderSupplier.class, () -> tokens)
			.withPropertyValues("toolcall.mcp.servers.far.url=" + node.url())
			.run((context) -> {
				ToolRegistry registry = context.getBean(ToolRegistry.class);
				try (MDC.MDCCloseable ignored = MDC.putCloseable("user", "bob")) {
					assertThat(registry.invoke("far_quote", "{\"amount\":12345678901234567.891}").content())
						.isEqualTo("{\"amount\":\"12345678901234567.891\",\"user\":\"bob\"}");
				}
				assertThat(registry.invoke("far_label", "{}").media()).singleElement()
					.satisfies((file) -> assertThat(file.bytes()).isEqualTo(Shop.png(1).bytes()));
				assertThat(registry.invoke("far_refund", "{\"order\":\"A\"}").content()).contains("cannot be asked");
				assertThat(Shop.events).isEmpty();
			});
	}

	@ParameterizedTest
	@EnumSource
	void argumentsArriveToTheLastDigitInBothEras(ShopNode node) {
		String earlier = "{'params':{'x':{'arguments':{'amount':1}},'pad':'" + "é".repeat(40_000)
				+ "','arguments' : {'amount':12345678901234567.8910} ,'name':'quote'},"
				+ "'jsonrpc':'2.0','id':'a','method':'tools/call'}";
		assertThat(
				List.of(node.post("bob", earlier), node.call("bob", "quote", "{'amount':12345678901234567.8910}", "")))
			.allSatisfy((request) -> assertThat(answer(request).at("/result/structuredContent/amount").asString())
				.isEqualTo("12345678901234567.8910"));
	}

	@ParameterizedTest
	@EnumSource
	void hiddenToolIsAnUnknownOne(ShopNode node) {
		node.context()
			.getBean(ToolRegistry.class)
			.register(ToolFunction.builder("unserved").handler((arguments, context) -> "ran").build());
		assertThat(answer(node.post("ann", LIST)).toString()).contains("audit").doesNotContain("unserved");
		assertThat(answer(node.post("bob", LIST)).toString()).contains("quote").doesNotContain("audit");
		for (String tool : List.of("audit", "unserved", "absent")) {
			assertThat(answer(node.call("bob", tool, "{}", "")).path("error"))
				.hasToString("{\"code\":-32602,\"message\":\"Unknown tool: " + tool + "\"}");
		}
	}

	@ParameterizedTest
	@EnumSource
	void filterSeesEachCallerAndAnOnDemandGroupHidesNothing(ShopNode node) {
		assertThat(answer(node.post("ann", LIST)).toString()).contains("\"stock\"").doesNotContain("enable_");
		assertThat(answer(node.call("ann", "stock", "{}", "")).toString()).contains("Plenty");
		assertThat(answer(node.post("bob", LIST)).toString()).doesNotContain("\"stock\"");
		assertThat(answer(node.call("bob", "stock", "{}", "")).toString()).contains("Unknown tool");
	}

	@Test
	void earlierClientGetsEmptyListsAndOnlyTheContentThatItKnows() {
		assertThat(answer(ShopNode.MVC.post("bob", LIST.replace("tools", "resources"))).path("result"))
			.hasToString("{\"resources\":[]}");
		assertThat(answer(
				ShopNode.MVC.post("bob", "{'jsonrpc':'2.0','id':1,'method':'tools/call','params':{'name':'label'}}"))
			.at("/result/content")
			.toString()).contains("\"text\":\"https://shop.example.com/t.pdf\"").doesNotContain("resource_link");
	}

	@ParameterizedTest
	@EnumSource
	void clientThatTakesNoStreamGetsASlowCallWhole(ShopNode node) {
		Shop.release = new CountDownLatch(1);
		CompletableFuture<HttpResponse<String>> reply = ShopNode.HTTP.sendAsync(
				node.call("bob", "ship", "{'order':'A'}", "").setHeader("Accept", "application/json").build(),
				HttpResponse.BodyHandlers.ofString());
		await().during(Duration.ofMillis(400)).until(() -> Shop.events.contains("began A"));
		Shop.release.countDown();
		assertThat(reply.join().body()).startsWith("{").contains("\"text\":\"A\"");
	}

	@Test
	void resultSaysWhatAModelWouldBeToldAndNoMore() {
		assertThat(result("crash", "{}")).contains("\"isError\":true", "internal error").doesNotContain("s3cret");
		assertThat(result("quote", "{'amount':'much'}")).contains("\"isError\":true", "validation_error");
		assertThat(result("late", "{}")).contains("\"isError\":true", "timeout");
		assertThat(result("secret", "{}")).contains("Done.").doesNotContain("s3cret");
		assertThat(result("numbers", "{'count':2}")).contains("\"structuredContent\":[0,1]");
		assertThat(result("numbers", "{'count':9000}")).contains("Truncated").doesNotContain("8999");
		assertThat(ShopNode.MVC.context().getBean(MeterRegistry.class).getMeters())
			.anyMatch((meter) -> meter.getId().getTags().toString().contains("numbers"));
	}

	@ParameterizedTest
	@EnumSource
	void closedStreamInterruptsOnlyAnIdempotentCall(ShopNode node) throws Exception {
		Shop.release = new CountDownLatch(1);
		for (String tool : List.of("ship", "track")) {
			HttpResponse<InputStream> response = ShopNode.HTTP.send(
					node.call("bob", tool, "{'order':'" + tool + "'}", "").build(),
					HttpResponse.BodyHandlers.ofInputStream());
			await().until(() -> Shop.events.contains("began " + tool));
			response.body().close();
		}
		await().until(() -> Shop.events.contains("interrupted track"));
		Shop.release.countDown();
		await().until(() -> Shop.events.contains("finished ship"));
	}

	@Test
	void closedStreamCancelsACallThatHasNotStartedAndSpendsNoApproval() throws Exception {
		String state = ask("queued");
		for (ShopNode node : ShopNode.values()) {
			Shop.events.clear();
			ShopNode.HTTP
				.send(decision(node, "ann", "queued", state, "accept").build(),
						HttpResponse.BodyHandlers.ofInputStream())
				.body()
				.close();
			await().until(() -> Shop.events.equals(List.of("withdrawn")));
		}
	}

	@ParameterizedTest
	@EnumSource
	void callIsObservedWithinItsRequest(ShopNode node) {
		send(node.call("ann", "audit", "{}", ""));
		await().until(() -> Shop.events.contains("within http.server.requests"));
	}

	@ParameterizedTest
	@EnumSource
	void badRequestsAreRefusedWithTheirStatus(ShopNode node) {
		assertThat(send(node.post("bob", LIST).header("Origin", "https://evil.example.com")).statusCode())
			.isEqualTo(403);
		assertThat(send(node.post("bob", LIST).header("Origin", "http://localhost:1")).statusCode()).isEqualTo(403);
		assertThat(send(node.post("bob", LIST).header("Origin", "https://desk.example.com")).statusCode())
			.isEqualTo(200);
		assertThat(send(node.post("bob", LIST).GET()).statusCode()).isEqualTo(405);
		assertThat(send(node.post("bob", LIST).setHeader("Content-Type", "text/plain")).statusCode()).isEqualTo(415);
		assertThat(send(node.post("bob", LIST).header("Mcp-Method", "ping")).statusCode()).isEqualTo(400);
		assertThat(send(node.call("ann", "audit", "{}", "").setHeader("Mcp-Name", "quote")).body()).contains("-32020");
		assertThat(send(node.post("bob", "{'jsonrpc':'2.0','method':'notifications/initialized'}")).statusCode())
			.isEqualTo(202);
		for (String body : List.of("", "{", "[" + LIST + "]", "[".repeat(5000), LIST + LIST, LIST.replace("1", "{}"),
				LIST.replace("'id'", "'method':'ping','id'"), LIST.replace("'id'", "'x':1e9999999999,'id':2,'i'"))) {
			HttpResponse<String> response = send(node.post("bob", body));
			assertThat(response.statusCode()).as(body).isEqualTo(400);
			assertThat(response.body()).containsAnyOf("-32700", "-32600");
		}
		assertThat(send(node.post("bob", "")
			.POST(HttpRequest.BodyPublishers.ofInputStream(() -> new ByteArrayInputStream(new byte[103_000]))))
			.statusCode()).isEqualTo(413);
	}

	@ParameterizedTest
	@EnumSource
	void bodyThatIsSaidToBeTooLargeIsRefusedUnread(ShopNode node) throws IOException {
		try (Socket socket = new Socket(node.url().getHost(), node.url().getPort())) {
			socket.setSoTimeout(10_000);
			socket.getOutputStream()
				.write(("POST /mcp HTTP/1.1\r\nHost: localhost\r\nAuthorization: "
						+ ShopNode.token("bob", ShopNode.RESOURCE)
						+ "\r\nContent-Type: application/json\r\nContent-Length: 9000000000\r\n\r\n")
					.getBytes(StandardCharsets.US_ASCII));
			assertThat(socket.getInputStream().readNBytes(12)).asString().isEqualTo("HTTP/1.1 413");
		}
	}

	@ParameterizedTest
	@EnumSource
	void clientIsShownWhereToSignInAndAnotherAudienceIsRefused(ShopNode node) {
		HttpResponse<String> refused = send(
				node.post("ann", LIST).setHeader("Authorization", ShopNode.token("ann", "https://other.example.com")));
		assertThat(refused.statusCode()).isEqualTo(401);
		if (node == ShopNode.MVC) {
			assertThat(refused.headers().firstValue("WWW-Authenticate").orElseThrow()).contains("resource_metadata=");
		}
		assertThat(send(HttpRequest.newBuilder(node.url())
			.header("Content-Type", "application/json")
			.POST(HttpRequest.BodyPublishers.ofString("{}"))).statusCode()).isEqualTo(401);
		assertThat(send(HttpRequest.newBuilder(node.url().resolve("/.well-known/oauth-protected-resource/mcp"))).body())
			.contains(ShopNode.RESOURCE, ShopNode.ISSUER);
	}

	@Test
	void racingAcceptancesOnTwoNodesRunOnceAndAllGetTheResult() {
		Shop.release = new CountDownLatch(1);
		String state = ask("A");
		List<CompletableFuture<HttpResponse<InputStream>>> replies = IntStream.range(0, 20)
			.mapToObj((i) -> ShopNode.HTTP.sendAsync(
					decision(ShopNode.values()[i % 2], "ann", "A", state, "accept").build(),
					HttpResponse.BodyHandlers.ofInputStream()))
			.toList();
		replies.forEach(CompletableFuture::join);
		// Longer than the lease, which must be renewed meanwhile.
		await().during(Duration.ofMillis(1200)).until(() -> Shop.events.size() == 1);
		Shop.release.countDown();
		assertThat(replies).allSatisfy(
				(reply) -> assertThat(reply.join().body()).asString(StandardCharsets.UTF_8).contains("Refunded A"));
		assertThat(Shop.events).containsExactly("refund A for ann");
	}

	@Test
	void stateIsTiedToItsCallerToolAndArguments() {
		String state = ask("A");
		assertThat(List.of(decision(ShopNode.MVC, "bob", "A", state, "accept"),
				decision(ShopNode.MVC, "ann", "B", state, "accept"),
				decision(ShopNode.MVC, "ann", "A", "0".repeat(32), "accept"),
				decision(ShopNode.MVC, "ann", "A", "", "accept"),
				ShopNode.MVC.call("ann", "ship", "{'order':'A'}", ",'requestState':'" + state + "'")))
			.allSatisfy((request) -> assertThat(answer(request).at("/error/code").asInt(0)).isEqualTo(-32602));
		assertThat(answer(decision(ShopNode.MVC, "ann", "A", state, "maybe")).at("/result/requestState").asString())
			.isEqualTo(state);
		assertThat(answer(ShopNode.MVC.call("ann", "refund", "{'order':'A'}",
				",'inputResponses':{'approval':{'action':'accept'}}"))
			.at("/result/resultType")
			.asString()).isEqualTo("input_required");
		assertThat(Shop.events).isEmpty();
		assertThat(send(decision(ShopNode.WEBFLUX, "ann", "A", state, "accept")).body()).contains("Refunded A");
	}

	@Test
	void denialIsFinalAndAcceptingPassesTheGateAgain() {
		String denied = ask("A");
		assertThat(List.of("decline", "accept"))
			.allSatisfy((action) -> assertThat(send(decision(ShopNode.MVC, "ann", "A", denied, action)).body())
				.contains("permission_denied", "denied this"));
		String state = ask("B");
		Shop.refundsAllowed = false;
		assertThat(send(decision(ShopNode.MVC, "ann", "B", state, "accept")).body()).contains("not permitted");
		assertThat(Shop.events).isEmpty();
	}

	@Test
	void clientThatCanOnlyOpenPagesIsNotAskedAndCannotAccept() {
		String state = ask("A");
		for (String more : List.of("", acceptance(state))) {
			assertThat(send(ShopNode.MVC.call("ann", "refund", "{'order':'A'}", more, "{'url':{}}")).body())
				.contains("cannot be asked");
		}
		assertThat(Shop.events).isEmpty();
	}

	@Test
	void callWhoseNodeDiedIsNotRunAgainAndAnExpiredOneNotAtAll() {
		String died = ask("A");
		store(died, "{\"started\":true}");
		assertThat(send(decision(ShopNode.WEBFLUX, "ann", "A", died, "accept")).body()).contains("outcome_unknown");
		String expired = ask("B");
		store(expired, "{\"expires\":\"2020-01-01T00:00:00Z\"}");
		assertThat(send(decision(ShopNode.WEBFLUX, "ann", "B", expired, "accept")).body()).contains("-32602");
		assertThat(Shop.events).isEmpty();
	}

	@Test
	void approvedCallOutlivesItsStreamAndTheRepeatGetsItsResult() throws Exception {
		Shop.release = new CountDownLatch(1);
		String state = ask("A");
		InputStream stream = ShopNode.HTTP
			.send(decision(ShopNode.WEBFLUX, "ann", "A", state, "accept").build(),
					HttpResponse.BodyHandlers.ofInputStream())
			.body();
		await().until(() -> !Shop.events.isEmpty());
		stream.close();
		InputStream repeat = ShopNode.HTTP
			.send(decision(ShopNode.MVC, "ann", "A", state, "accept").build(),
					HttpResponse.BodyHandlers.ofInputStream())
			.body();
		Shop.release.countDown();
		assertThat(repeat).asString(StandardCharsets.UTF_8).contains("Refunded A");
		assertThat(Shop.events).hasSize(1);
	}

	@ParameterizedTest
	@EnumSource
	void approvedIdempotentCallThatItsStreamStoppedHasAnUnknownOutcome(ShopNode node) throws Exception {
		Shop.release = new CountDownLatch(1);
		String order = "{'order':'A'}";
		String accept = acceptance(answer(node.call("ann", "recall", order, "")).at("/result/requestState").asString());
		InputStream stream = ShopNode.HTTP
			.send(node.call("ann", "recall", order, accept).build(), HttpResponse.BodyHandlers.ofInputStream())
			.body();
		await().until(() -> Shop.events.contains("began A"));
		stream.close();
		await().until(() -> Shop.events.contains("interrupted A"));
		assertThat(send(node.other().call("ann", "recall", order, accept)).body()).contains("outcome_unknown");
		assertThat(Shop.events).containsExactly("began A", "interrupted A");
	}

	@Test
	void reviewedToolGoesToReviewFromAnyClientAndNoClientCanApproveIt() {
		String told = answer(ShopNode.WEBFLUX.post("bob",
				"{'jsonrpc':'2.0','id':1,'method':'tools/call','params':{'name':'pay','arguments':{'amount':5.10}}}"))
			.toString();
		String review = told.replaceFirst(".*as review (\\w+).*", "$1");
		assertThat(send(ShopNode.MVC.call("bob", "pay", "{'amount':5.10}", acceptance(review))).body())
			.contains("-32602");
		String state = answer(ShopNode.MVC.call("bob", "forgive", "{}", "")).at("/result/requestState").asString();
		assertThat(send(ShopNode.MVC.call("bob", "forgive", "{}", acceptance(state))).body()).contains("as review");
		assertThat(Shop.events).isEmpty();
		SecurityContextHolder.getContext().setAuthentication(new TestingAuthenticationToken("ann", "", "SCOPE_admin"));
		try {
			ShopNode.MVC.context().getBean(Reviews.class).approve(review);
		}
		finally {
			SecurityContextHolder.clearContext();
		}
		assertThat(Shop.events).containsExactly("pay 5.10 for bob");
	}

	@ParameterizedTest
	@CsvSource({ "2, image", "400, too large to keep" })
	void repeatGetsTheFilesUnlessTheyAreLarge(int width, String expected) {
		String arguments = "{'width':" + width + "}";
		String state = answer(ShopNode.MVC.call("ann", "photo", arguments, "")).at("/result/requestState").asString();
		HttpRequest.Builder accept = ShopNode.MVC.call("ann", "photo", arguments, acceptance(state));
		assertThat(answer(accept).at("/result/content/1/data").binaryValue()).isEqualTo(Shop.png(width).bytes());
		assertThat(answer(accept).at("/result/content/1").toString()).contains(expected);
	}

	@Test
	void questionShowsTheArgumentsWithNothingHidden() {
		assertThat(answer(ShopNode.MVC.call("ann", "refund", "{'order':'A\\u202e1\\n'}", ""))
			.at("/result/inputRequests/approval/params/message")
			.asString()).isEqualTo("Run refund with these arguments?\n{\"order\":\"A\\u202E1\\n\"}");
	}

	/**
	 * Add to a stored call as a node would that then stops, with its lease unreturned.
	 */
	private static void store(String state, String json) {
		ConversationStore store = ShopNode.MVC.context().getBean(ConversationStore.class);
		Lease lease = new Lease("\u001fmcp:" + state, "1".repeat(32), Duration.ofMillis(300));
		assertThat(store.append(lease, store.acquire(lease, "ann").size(), List.of(new Entry(1, json, null)), null))
			.isTrue();
	}

	private static String ask(String order) {
		return answer(ShopNode.MVC.call("ann", "refund", "{'order':'" + order + "'}", "")).at("/result/requestState")
			.asString();
	}

	private static HttpRequest.Builder decision(ShopNode node, String user, String order, String state, String action) {
		return node.call(user, "refund", "{'order':'" + order + "'}",
				",'requestState':'" + state + "','inputResponses':{'approval':{'action':'" + action + "'}}");
	}

	private static String acceptance(String state) {
		return ",'requestState':'" + state + "','inputResponses':{'approval':{'action':'accept'}}";
	}

	private static String result(String tool, String arguments) {
		return answer(ShopNode.MVC.call("bob", tool, arguments, "")).path("result").toString();
	}

}
