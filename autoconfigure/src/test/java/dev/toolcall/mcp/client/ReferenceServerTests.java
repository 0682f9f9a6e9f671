package dev.toolcall.mcp.client;

import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;

import dev.toolcall.chat.ChatOrchestrator;
import dev.toolcall.chat.ChatResult;
import dev.toolcall.model.Message;
import dev.toolcall.model.ModelRequest;
import dev.toolcall.model.ToolChoice;
import dev.toolcall.model.ToolDefinition;
import dev.toolcall.model.http.HttpChatModel;
import dev.toolcall.model.http.Provider;
import dev.toolcall.support.ProviderRules;
import dev.toolcall.test.ScriptedModel;
import dev.toolcall.tool.ToolError;
import dev.toolcall.tool.ToolInterceptor;
import dev.toolcall.tool.ToolRegistry;
import dev.toolcall.tool.ToolResult;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.json.JsonMapper;
import tools.jackson.databind.node.ObjectNode;

import org.springframework.boot.test.context.runner.ApplicationContextRunner;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

/**
 * Drives the protocol's own reference servers.
 */
class ReferenceServerTests {

	private static final String ECHO = "{\"message\":\"blåbær 日本\"}";

	private static final String SLOW = "every_trigger-long-running-operation";

	private static String everything;

	private static String filesystem;

	private final ScriptedModel model = ScriptedModel.create();

	/** An argument by which this test knows its own child. */
	private final String marker = UUID.randomUUID().toString();

	@TempDir
	private Path folder;

	private Process httpServer;

	private int port;

	@BeforeAll
	static void fetchServers() throws Exception {
		everything = NodeServers.reference("server-everything");
		filesystem = NodeServers.reference("server-filesystem");
	}

	@AfterEach
	void stopHttpServer() throws InterruptedException {
		if (this.httpServer != null) {
			this.httpServer.destroyForcibly().waitFor();
		}
	}

	@Test
	void everyProviderAcceptsTheirTools() {
		NodeServers.application(this.model)
			.withPropertyValues(NodeServers.stdio("every", everything))
			.withPropertyValues(NodeServers.stdio("files", filesystem, this.folder.toString()))
			.run((context) -> {
				this.model.answer("Hi");
				context.getBean(ChatOrchestrator.class).request().user("Hi").call();
				List<ToolDefinition> tools = this.model.requests().get(0).tools();
				assertThat(tools).extracting(ToolDefinition::name).contains("every_echo", "files_read_text_file");
				ModelRequest request = new ModelRequest(List.of(Message.user("Hi")), tools, ToolChoice.auto(), null,
						Map.of(), false);
				for (String name : ProviderRules.PROVIDERS) {
					try (Provider provider = new Provider().playing(name).answer(Provider.status(418, "Accepted"));
							HttpChatModel http = HttpChatModel.builder()
								.provider(name)
								.baseUrl(provider.url())
								.model("m")
								.build()) {
						assertThatThrownBy(http.exchange(request)::blockLast).hasMessageContaining("Accepted");
						assertThat(provider.refusals()).isEmpty();
					}
				}
			});
	}

	@ParameterizedTest
	@EnumSource
	void toolsRunWithAllOurChecks(Transport transport) throws IOException {
		everything(transport)
			.withPropertyValues("toolcall.tools.max-result-size=1KB",
					"toolcall.tools.overrides." + SLOW + ".timeout=200ms")
			.run((context) -> {
				ToolRegistry registry = context.getBean(ToolRegistry.class);
				assertThat(registry.invoke("every_echo", ECHO).content()).isEqualTo("Echo: blåbær 日本");
				assertThat(registry.invoke("every_get-sum", "{\"a\":1}").error().type())
					.isEqualTo(ToolError.Type.VALIDATION_ERROR);
				assertThat(registry.invoke("every_echo", "{\"message\":\"" + "x".repeat(5000) + "\"}").content())
					.hasSizeLessThanOrEqualTo(1024)
					.contains("Truncated");
				assertThat(registry.invoke(SLOW, "{\"duration\":60}").error().type()).isEqualTo(ToolError.Type.TIMEOUT);
				assertThat(registry.invoke("every_get-tiny-image", "{}").content())
					.contains("[File 1 of this result: 'image.png' (image/png")
					.doesNotContain("iVBOR");
				assertThat(registry.invoke("every_get-tiny-image", "{}").media()).singleElement()
					.satisfies((image) -> assertThat(image.bytes()).startsWith(0x89, 'P', 'N', 'G'));
				assertThat(registry.invoke("every_get-resource-links", "{\"count\":1}").content()).contains("demo://");
				assertThat(registry.invoke("every_get-structured-content", "{\"location\":\"Chicago\"}").value())
					.isInstanceOfSatisfying(JsonNode.class, (value) -> assertThat(value.has("temperature")).isTrue());
			});
	}

	@ParameterizedTest
	@EnumSource
	void killInMidCallFailsTheCallAndTheServerComesBack(Transport transport) throws IOException {
		CountDownLatch begun = new CountDownLatch(1);
		ToolInterceptor signal = (call, next) -> next.doOnSubscribe((subscription) -> begun.countDown());
		everything(transport).withBean(ToolInterceptor.class, () -> signal)
			.withPropertyValues("toolcall.tools.timeout=5m")
			.run((context) -> {
				ToolRegistry registry = context.getBean(ToolRegistry.class);
				CompletableFuture<ToolResult> call = CompletableFuture
					.supplyAsync(() -> registry.invoke(SLOW, "{\"duration\":300}"));
				assertThat(begun.await(60, TimeUnit.SECONDS)).isTrue();
				assertThat(registry.invoke("every_echo", ECHO).success()).isTrue();
				ProcessHandle server = child();
				server.destroyForcibly();
				assertThat(call.get(20, TimeUnit.SECONDS).content()).contains("outcome_unknown",
						"may have taken effect");
				if (transport == Transport.HTTP) {
					await().atMost(NodeServers.PATIENCE).until(() -> registry.definitions().isEmpty());
					startHttpServer();
				}
				await().atMost(NodeServers.PATIENCE).until(() -> registry.invoke("every_echo", ECHO).success());
				assertThat(child()).isNotEqualTo(server);
			});
	}

	@Test
	void childGetsOnlyBasicAndGivenVariablesAndEndsWithTheApplication() throws IOException {
		everything(Transport.STDIO).withPropertyValues("toolcall.mcp.servers.every.env.MY_TOKEN=given")
			.run((context) -> {
				JsonNode env = JsonMapper.shared()
					.readTree(context.getBean(ToolRegistry.class).invoke("every_get-env", "{}").content());
				assertThat(env.path("MY_TOKEN").asString()).isEqualTo("given");
				assertThat(env.propertyNames()).anyMatch("PATH"::equalsIgnoreCase)
					.doesNotContain("PWD", "JAVA_HOME", "MAVEN_CMD_LINE_ARGS", "CI");
				ProcessHandle child = child();
				context.close();
				assertThat(child.isAlive()).isFalse();
			});
	}

	@Test
	void firstRunHasTheToolsAndAWriteWaitsForApproval() throws IOException {
		Path file = this.folder.toRealPath().resolve("note.txt");
		this.model.callTool("files_write_file", path(file).put("content", "milk").toString())
			.callTool("files_read_text_file", path(file).toString())
			.answer("Noted.");
		files().withPropertyValues("toolcall.tools.overrides.files_write_file.approval=true").run((context) -> {
			ChatOrchestrator chat = context.getBean(ChatOrchestrator.class);
			ChatResult paused = chat.request().conversation("c").tools("files").user("Note milk").call();
			assertThat(paused.status()).isEqualTo(ChatResult.Status.AWAITING_APPROVAL);
			assertThat(file).doesNotExist();
			ChatResult done = chat.request().conversation("c").approve(paused.pendingCalls().get(0).id()).call();
			assertThat(file).hasContent("milk");
			assertThat(done.toolResults()).last().extracting(ToolResult::content).isEqualTo("milk");
		});
	}

	@Test
	void onlyAllowedToolsJoinAndAnErrorResultReachesTheModel() throws IOException {
		Path missing = this.folder.toRealPath().resolve("missing.txt");
		files().withPropertyValues("toolcall.mcp.servers.files.allowed-tools=read_text_file,list_directory")
			.run((context) -> {
				ToolRegistry registry = context.getBean(ToolRegistry.class);
				ToolResult result = registry.invoke("files_read_text_file", path(missing).toString());
				assertThat(result.error().type()).isEqualTo(ToolError.Type.EXECUTION_ERROR);
				assertThat(result.content()).contains("ENOENT");
				assertThat(registry.definitions()).extracting(ToolDefinition::name)
					.containsExactly("files_list_directory", "files_read_text_file");
			});
	}

	private ApplicationContextRunner files() throws IOException {
		return NodeServers.application(this.model)
			.withPropertyValues(NodeServers.stdio("files", filesystem, this.folder.toRealPath().toString()));
	}

	private ApplicationContextRunner everything(Transport transport) throws IOException {
		ApplicationContextRunner application = NodeServers.application(this.model);
		if (transport == Transport.STDIO) {
			return application.withPropertyValues(NodeServers.stdio("every", everything, "stdio", this.marker));
		}
		try (ServerSocket free = new ServerSocket(0, 0, InetAddress.getLoopbackAddress())) {
			this.port = free.getLocalPort();
		}
		startHttpServer();
		return application.withPropertyValues("toolcall.mcp.servers.every.url=http://127.0.0.1:" + this.port + "/mcp");
	}

	private void startHttpServer() throws IOException {
		Path log = Files.createTempFile(this.folder, "server", ".log");
		ProcessBuilder builder = new ProcessBuilder("node", "--require", NodeServers.script("loopback.cjs"), everything,
				"streamableHttp", this.marker);
		builder.environment().put("PORT", String.valueOf(this.port));
		this.httpServer = builder.redirectErrorStream(true).redirectOutput(log.toFile()).start();
		await().atMost(NodeServers.PATIENCE).until(() -> Files.readString(log).contains("listening"));
	}

	private ProcessHandle child() {
		List<ProcessHandle> children = ProcessHandle.current()
			.children()
			.filter((child) -> child.info().commandLine().orElse("").contains(this.marker))
			.toList();
		assertThat(children).hasSize(1);
		return children.get(0);
	}

	private static ObjectNode path(Path file) {
		return JsonMapper.shared().createObjectNode().put("path", file.toString());
	}

	enum Transport {

		STDIO, HTTP

	}

}
