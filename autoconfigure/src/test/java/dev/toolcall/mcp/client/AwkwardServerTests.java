package dev.toolcall.mcp.client;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.IntStream;

import dev.toolcall.chat.ChatOrchestrator;
import dev.toolcall.chat.ChatResult;
import dev.toolcall.mcp.Npm;
import dev.toolcall.model.ToolDefinition;
import dev.toolcall.test.ScriptedModel;
import dev.toolcall.tool.Tool;
import dev.toolcall.tool.ToolError;
import dev.toolcall.tool.ToolRegistry;
import dev.toolcall.tool.ToolResult;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.api.io.TempDir;

import org.springframework.boot.test.context.runner.ApplicationContextRunner;
import org.springframework.boot.test.system.CapturedOutput;
import org.springframework.boot.test.system.OutputCaptureExtension;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

/**
 * Drives a server that is odd, slow or broken in ways that the reference servers are not.
 */
@ExtendWith(OutputCaptureExtension.class)
class AwkwardServerTests {

	private static final String SCRIPT = NodeServers.script("awkward-server.cjs");

	private final ScriptedModel model = ScriptedModel.create();

	private final ApplicationContextRunner runner = NodeServers.application(this.model)
		.withPropertyValues(NodeServers.stdio("odd", SCRIPT));

	@BeforeAll
	static void requireNode() throws InterruptedException {
		Npm.requireNode();
	}

	@Test
	void everyPageIsReadAndEveryNameIsMadeAcceptable(CapturedOutput output) {
		this.runner.run((context) -> {
			ToolRegistry registry = context.getBean(ToolRegistry.class);
			assertThat(registry.invoke("odd_files_read", "{}").content()).isEqualTo("dotted");
			assertThat(registry.invoke("odd_a_b", "{}").content()).isEqualTo("plain twin");
			assertThat(names(registry)).hasSize(15).allMatch((name) -> name.matches("[A-Za-z0-9_-]{1,64}"));
			assertThat(names(registry)).filteredOn((name) -> name.matches(".*_[0-9a-f]{8}"))
				.map((name) -> registry.invoke(name, "{}").content())
				.containsExactlyInAnyOrder("dotted twin", "long 1", "long 2");
			assertThat(output).contains("left out, since its arguments cannot be checked", "odd_broken");
		});
	}

	@Test
	void processThatSpeaksOnlyTheStatelessRevisionIsReached() {
		this.runner.withPropertyValues(NodeServers.stdio("odd", SCRIPT, "stateless"))
			.run((context) -> assertThat(context.getBean(ToolRegistry.class).invoke("odd_raw", "{}").content())
				.contains("protocolVersion\":\"2026-07-28"));
	}

	@Test
	void processThatDiesOfAnUnknownMethodIsReached() {
		this.runner.withPropertyValues(NodeServers.stdio("odd", SCRIPT, "brittle"))
			.run((context) -> assertThat(context.getBean(ToolRegistry.class).invoke("odd_pid", "{}").success())
				.isTrue());
	}

	@Test
	void refusedHandshakeIsLoggedThoughTheProcessIgnoresAnUnknownMethod(CapturedOutput output) {
		this.runner.withPropertyValues(NodeServers.stdio("odd", SCRIPT, "refusing"))
			.withPropertyValues("toolcall.mcp.connect-timeout=3s")
			.run((context) -> await().atMost(NodeServers.PATIENCE)
				.until(() -> output.getAll().contains("the key is wrong")));
	}

	@Test
	void changeToTheListIsFollowed() {
		this.runner.run((context) -> {
			ToolRegistry registry = context.getBean(ToolRegistry.class);
			registry.invoke("odd_change", "{}");
			await().atMost(NodeServers.PATIENCE).until(() -> registry.invoke("odd_added", "{}").success());
			assertThat(names(registry)).doesNotContain("odd_raw");
		});
	}

	@Test
	void numbersAreNotRoundedAndParallelCallsGetTheirOwnReplies() {
		this.runner.run((context) -> {
			ToolRegistry registry = context.getBean(ToolRegistry.class);
			IntStream.range(0, 40).parallel().forEach((i) -> {
				String arguments = "{\"id\":9007199254740993" + i + ",\"sum\":0.12345678901234567890123,\"no\":null}";
				assertThat(registry.invoke("odd_raw", arguments).content()).contains(arguments);
			});
		});
	}

	@Test
	void nothingInAResultIsLostOrSentTwice() {
		this.runner.run((context) -> {
			ToolRegistry registry = context.getBean(ToolRegistry.class);
			assertThat(reply(registry, "{'structuredContent':{'n':1}}").content()).isEqualTo("{\"n\":1}");
			assertThat(
					reply(registry, "{'content':[{'type':'text','text':'One'}],'structuredContent':{'n':1}}").content())
				.isEqualTo("One\n{\"n\":1}");
			assertThat(reply(registry, "{'content':[{'type':'text','text':'One'}],'structuredContent':{'r':'One'}}")
				.content()).isEqualTo("One");
			assertThat(reply(registry, "{'content':[{'type':'hologram'},{'type':'text','text':'kept'}]}").content())
				.contains("'hologram'", "kept");
			assertThat(reply(registry,
					"{'content':[{'type':'resource','resource':{'uri':'x:a','text':'body'}},"
							+ "{'type':'resource','resource':{'uri':'x:b','blob':'QUJD'}},"
							+ "{'type':'audio','mimeType':'audio/wav','data':'QUJD'}]}")
				.content()).contains("x:a", "body", "[File 1 of this result: 'x:b'", "(audio/wav) was left out")
				.doesNotContain("QUJD");
			assertThat(reply(registry, "{'isError':true,'structuredContent':{'why':'late'}}").error().message())
				.contains("late");
			assertThat(reply(registry, "{'content':[]}").success()).isTrue();
		});
	}

	@Test
	void hintsCauseNoRetryAndOnlyAComplaintAboutArgumentsReachesTheModel() {
		this.runner.run((context) -> {
			ToolRegistry registry = context.getBean(ToolRegistry.class);
			assertThat(registry.invoke("odd_refuse", "{\"code\":-32603}").error().message()).doesNotContain("said by");
			assertThat(registry.invoke("odd_attempts", "{}").content()).isEqualTo("1");
			assertThat(registry.invoke("odd_refuse", "{\"code\":-32602}").error().message()).contains("said by");
		});
	}

	@Test
	void afterAnUntrustedServersResultOnlyTheApplicationsWordMakesAToolReadOnly() {
		this.model.callTool("odd_refuse", "{\"code\":-32602}").callTool("odd_pid", "{}").callTool("odd_attempts", "{}");
		this.runner
			.withPropertyValues("toolcall.mcp.servers.odd.untrusted=true",
					"toolcall.tools.overrides.odd_pid.read-only=true")
			.run((context) -> {
				ChatResult paused = context.getBean(ChatOrchestrator.class).request().user("Go").call();
				assertThat(paused.toolResults()).extracting(ToolResult::name).containsExactly("odd_refuse", "odd_pid");
				assertThat(paused.pendingCalls()).singleElement().asString().contains("odd_attempts");
			});
	}

	@Test
	void callThatTimesOutIsCancelledAtTheServer() {
		this.runner.withPropertyValues("toolcall.tools.overrides.odd_never.timeout=500ms").run((context) -> {
			ToolRegistry registry = context.getBean(ToolRegistry.class);
			assertThat(registry.invoke("odd_never", "{}").error().type()).isEqualTo(ToolError.Type.TIMEOUT);
			await().atMost(NodeServers.PATIENCE)
				.until(() -> registry.invoke("odd_cancelled", "{}").content(), "1"::equals);
		});
	}

	@Test
	void serverThatHangsIsReplaced(CapturedOutput output) {
		this.runner
			.withPropertyValues("toolcall.tools.overrides.odd_freeze.timeout=500ms", "toolcall.mcp.connect-timeout=3s")
			.run((context) -> {
				ToolRegistry registry = context.getBean(ToolRegistry.class);
				ProcessHandle first = process(registry);
				registry.invoke("odd_freeze", "{}");
				await().atMost(NodeServers.PATIENCE).until(() -> !first.isAlive());
				assertThat(process(registry)).isNotEqualTo(first);
				assertThat(output).contains("MCP server 'odd' (node) is not available: it did not answer a ping");
			});
	}

	@Test
	void serverThatIsBusyWithALongCallIsNotTakenForHung() {
		this.runner.withPropertyValues("toolcall.mcp.ping-interval=200ms", "toolcall.mcp.connect-timeout=2s")
			.run((context) -> {
				ToolRegistry registry = context.getBean(ToolRegistry.class);
				ProcessHandle first = process(registry);
				assertThat(registry.invoke("odd_freeze", "{\"millis\":3000}").content()).isEqualTo("thawed");
				assertThat(process(registry)).isEqualTo(first);
			});
	}

	@Test
	void messagePastTheLimitFailsItsCallAndTheServerComesBack(CapturedOutput output) {
		this.runner.run((context) -> {
			ToolRegistry registry = context.getBean(ToolRegistry.class);
			ProcessHandle first = process(registry);
			assertThat(registry.invoke("odd_flood", "{}").error().type()).isEqualTo(ToolError.Type.OUTCOME_UNKNOWN);
			assertThat(process(registry)).isNotEqualTo(first);
			assertThat(output).contains("a message of more than 33554432 bytes");
		});
	}

	@Test
	void serversThatAreDownCostOnlyTheirOwnToolsAndJoinLater(@TempDir Path folder, CapturedOutput output) {
		Path licence = folder.resolve("licence");
		this.runner.withPropertyValues(NodeServers.stdio("late", SCRIPT, "needs", licence.toString()))
			.withPropertyValues("toolcall.mcp.servers.absent.command=" + folder.resolve("absent"),
					"toolcall.tools.overrides.late_pid.description=Overridden",
					"toolcall.tools.overrides.odd_typo.enabled=false")
			.run((context) -> {
				ToolRegistry registry = context.getBean(ToolRegistry.class);
				assertThat(registry.invoke("odd_pid", "{}").success()).isTrue();
				assertThat(names(registry)).allMatch((name) -> name.startsWith("odd_"));
				assertThat(output).contains("MCP server 'absent'", "exit code 3, having written [no licence file]");
				await().untilAsserted(() -> assertThat(output).contains("names no tool by [odd_typo]"));
				this.model.answer("Without");
				context.getBean(ChatOrchestrator.class).request().tools("late", "odd_pid").user("Go").call();
				assertThat(this.model.offeredTools()).containsExactly("odd_pid");
				Files.createFile(licence);
				await().atMost(NodeServers.PATIENCE).until(() -> names(registry).contains("late_pid"));
				assertThat(registry.definitions()).extracting(ToolDefinition::description).contains("Overridden");
				assertThat(output).doesNotContain("late_pid");
			});
	}

	@Test
	void firstRunWaitsOnlySoLongForASilentServer(CapturedOutput output) {
		this.model.answer("Here.");
		this.runner.withPropertyValues(NodeServers.stdio("odd", SCRIPT, "silent"))
			.withPropertyValues("toolcall.mcp.initial-wait=200ms", "toolcall.mcp.connect-timeout=1h")
			.run((context) -> {
				assertThat(context.getBean(ChatOrchestrator.class).ask("There?")).isEqualTo("Here.");
				assertThat(output).contains("MCP server 'odd' (node) has not listed its tools within 200 ms");
			});
	}

	@Test
	void endlessListIsGivenUp(CapturedOutput output) {
		this.runner.withPropertyValues(NodeServers.stdio("odd", SCRIPT, "endless")).run((context) -> {
			assertThat(context.getBean(ToolRegistry.class).invoke("odd_pid", "{}").success()).isFalse();
			assertThat(output).contains("more than 2000 pages");
		});
	}

	@Test
	void applicationKeepsItsOwnToolsName(CapturedOutput output) {
		this.runner.withBean(OwnTools.class).run((context) -> {
			ToolRegistry registry = context.getBean(ToolRegistry.class);
			assertThat(registry.invoke("odd_pid", "{}").content()).isEqualTo("ours");
			assertThat(registry.invoke("odd_a_b", "{}").success()).isTrue();
			assertThat(output).contains("Tool 'odd_pid' (MCP server 'odd') is left out");
		});
	}

	@Test
	void stubbornGrandchildEndsWithTheApplication() {
		this.runner.withPropertyValues(NodeServers.stdio("odd", SCRIPT, "launcher")).run((context) -> {
			ProcessHandle grandchild = process(context.getBean(ToolRegistry.class));
			context.close();
			// Until an orphan is reaped it counts as alive, but it has no command.
			await().until(() -> !grandchild.isAlive() || grandchild.info().command().isEmpty());
		});
	}

	private static ProcessHandle process(ToolRegistry registry) {
		ToolResult pid = await().atMost(NodeServers.PATIENCE)
			.until(() -> registry.invoke("odd_pid", "{}"), ToolResult::success);
		return ProcessHandle.of(Long.parseLong(pid.content())).orElseThrow();
	}

	private static ToolResult reply(ToolRegistry registry, String result) {
		return registry.invoke("odd_reply", "{\"result\":" + result.replace('\'', '"') + "}");
	}

	private static List<String> names(ToolRegistry registry) {
		return registry.definitions().stream().map(ToolDefinition::name).toList();
	}

	static class OwnTools {

		@Tool(name = "odd_pid", description = "The application's own")
		String pid() {
			return "ours";
		}

	}

}
