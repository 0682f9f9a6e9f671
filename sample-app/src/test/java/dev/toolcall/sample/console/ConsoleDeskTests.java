package dev.toolcall.sample.console;

import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;

import com.github.tomakehurst.wiremock.client.WireMock;
import com.github.tomakehurst.wiremock.core.WireMockConfiguration;
import com.github.tomakehurst.wiremock.junit5.WireMockExtension;
import dev.toolcall.sample.MaintenanceDeskApplication;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.api.io.TempDir;

import static org.assertj.core.api.Assertions.assertThat;

/**
 * Runs the application as a process, whose input is a pipe that never closes.
 */
class ConsoleDeskTests {

	@RegisterExtension
	static final WireMockExtension provider = WireMockExtension.newInstance()
		.options(WireMockConfiguration.options().bindAddress("127.0.0.1").dynamicPort())
		.build();

	@TempDir
	Path directory;

	@Test
	void withNobodyThereItHoldsTheExampleDeniesTheOrderAndExits() throws Exception {
		Outcome outcome = run("");
		assertThat(outcome.exitCode()).isZero();
		assertThat(outcome.output())
			.containsSubsequence("stand-in plays the model", "FaultReport[machineId=P-101, symptom=rattling",
					"> readSensorLog", "Desk: The coolant pump in Hall A vibrates at 7.8 mm/s", "? orderPart",
					"Denied, because nobody typed y", "I have ordered nothing", "> enable_repairs", "is booked for")
			.contains("> findMachine", "> checkSpareParts")
			.doesNotContain("PO-1001");
	}

	@Test
	void yesPlacesTheOrder() throws Exception {
		assertThat(run("y\n").output()).containsSubsequence("Approved.", "Order PO-1001 is placed",
				"Replace the drive-end bearing");
	}

	@Test
	void costlyOrderIsPutToTheSupervisor() throws Exception {
		assertThat(run("y\ny\n", "Order a new motor for P-101.").output()).containsSubsequence("Approved.",
				"waits for a supervisor", "needs a supervisor's review", "DONE: ", "PO-1001");
	}

	@Test
	void providerIsAskedTheUsersQuestionAndCannotControlTheTerminal() throws Exception {
		provider.stubFor(WireMock.post("/v1/chat/completions")
			.withHeader("Authorization", WireMock.equalTo("Bearer test-key"))
			.withRequestBody(WireMock.containing("How's the fan?"))
			.willReturn(WireMock.okForContentType("text/event-stream", """
					data: {"choices":[{"delta":{"content":"It turns.\\u001b[2J"},"finish_reason":"stop"}]}

					data: [DONE]

					""")));
		Outcome outcome = runWithProvider("How's the fan?\n");
		assertThat(outcome.exitCode()).isZero();
		assertThat(outcome.output()).contains("Model: small at 127.0.0.1", "Desk: It turns.")
			.doesNotContain("stand-in", "\u001b");
	}

	@Test
	void refusedKeyIsOneLineAndAnExitCode() throws Exception {
		provider.stubFor(WireMock.post("/v1/chat/completions").willReturn(WireMock.unauthorized()));
		Outcome outcome = runWithProvider("", "Is the fan well?");
		assertThat(outcome.exitCode()).isOne();
		assertThat(outcome.output()).containsSubsequence("You: Is the fan well?", "Failed: ", "toolcall.api-key")
			.doesNotContain("\tat ", "test-key");
	}

	private Outcome runWithProvider(String input, String... question) throws Exception {
		List<String> arguments = new ArrayList<>(List.of(question));
		arguments.addAll(List.of("--toolcall.base-url=http://127.0.0.1:" + provider.getPort() + "/v1",
				"--toolcall.model=small", "--toolcall.api-key=test-key"));
		return run(input, arguments.toArray(String[]::new));
	}

	private Outcome run(String input, String... arguments) throws Exception {
		Path output = this.directory.resolve("output.txt");
		ProcessBuilder builder = new ProcessBuilder(Path.of(System.getProperty("java.home"), "bin", "java").toString(),
				"-XX:TieredStopAtLevel=1", "-cp", System.getProperty("java.class.path"),
				MaintenanceDeskApplication.class.getName());
		builder.command().addAll(List.of(arguments));
		builder.environment().keySet().removeIf((name) -> name.equals("OPENAI_API_KEY") || name.startsWith("TOOLCALL"));
		Process process = builder.redirectErrorStream(true).redirectOutput(output.toFile()).start();
		try {
			process.getOutputStream().write(input.getBytes(StandardCharsets.UTF_8));
			process.getOutputStream().flush();
			assertThat(process.waitFor(100, TimeUnit.SECONDS)).as("the application exits").isTrue();
			return new Outcome(process.exitValue(), Files.readString(output));
		}
		finally {
			process.destroyForcibly();
		}
	}

	private record Outcome(int exitCode, String output) {
	}

}
