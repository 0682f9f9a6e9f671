package dev.toolcall.model.http;

import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Supplier;
import java.util.stream.Stream;

import dev.toolcall.chat.ChatEvent;
import dev.toolcall.chat.ChatException;
import dev.toolcall.chat.ChatOrchestrator;
import dev.toolcall.chat.ChatRequest;
import dev.toolcall.chat.ChatResult;
import dev.toolcall.tool.ToolFunction;
import dev.toolcall.tool.ToolRegistry;
import dev.toolcall.tool.ToolResult;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.TestFactory;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import tools.jackson.databind.JsonNode;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowableOfType;

/**
 * The wire as a user meets it: through the orchestrator.
 */
class OrchestratedTests extends WireTest {

	@ParameterizedTest
	@ValueSource(booleans = { false, true })
	void faultRetriesTheRequestNotTheLoopAndKeepsFinishedResults(boolean stream) {
		AtomicInteger runs = new AtomicInteger();
		ToolRegistry registry = ToolRegistry.create();
		registry.register(anything("count", runs::incrementAndGet));
		this.provider.answer(Provider.json("""
				{"choices":[{"message":{"tool_calls":[{"id":"a","function":{"name":"count"}}]}}]}"""),
				Provider.status(429, "{\"error\":\"Slow down\"}", "retry-after-ms: 1", "request-id: req_7"));
		ChatRequest request = ChatOrchestrator.builder(model(Protocol.CHAT_COMPLETIONS), registry)
			.build()
			.request()
			.user("Go");
		ChatException failure = catchThrowableOfType(ChatException.class, () -> run(request, stream));
		assertThat(failure.reason()).isEqualTo(ChatException.Reason.RATE_LIMITED);
		assertThat(failure).hasMessageContainingAll("Slow down", "req_7");
		assertThat(failure.partialResult().toolResults()).extracting(ToolResult::value).containsExactly(1);
		assertThat(runs).hasValue(1);
		assertThat(this.provider.requests()).hasSize(4);
	}

	@TestFactory
	Stream<DynamicTest> eachRecordingRunsItsWholeCallsAndNoOthers() throws IOException {
		// The requests that follow recordings are checked in RecordingsTests.
		this.checkSchema = false;
		return Shared.recordings().map((file) -> DynamicTest.dynamicTest(file.getFileName().toString(), () -> {
			check(Shared.read(file), false);
			check(Shared.read(file), true);
		}));
	}

	private void check(JsonNode recording, boolean stream) {
		JsonNode expect = recording.path("expect");
		Protocol protocol = Shared.protocol(recording);
		ToolRegistry registry = ToolRegistry.create();
		List<String> names = expect.path("tool_calls")
			.valueStream()
			.map((call) -> call.get("name").asString())
			.toList();
		names.stream().distinct().forEach((name) -> registry.register(anything(name, () -> "ran")));
		this.provider.answer(Provider.status(recording.path("status").asInt(), recording.path("body").asString()),
				answer(protocol, "Done"));
		try (HttpChatModel model = model(protocol, (builder) -> builder.maxRetries(0))) {
			ChatRequest request = ChatOrchestrator.builder(model, registry).build().request().user("Go");
			if (recording.path("body").asString().contains("tool_use_failed")) {
				assertThat(run(request, stream).text()).isEqualTo("Done");
				return;
			}
			if (expect.path("error").asBoolean()) {
				assertThatThrownBy(() -> run(request, stream)).isInstanceOf(ChatException.class);
				return;
			}
			ChatResult result = run(request, stream);
			boolean cut = expect.path("tool_calls").valueStream().anyMatch((call) -> call.get("arguments").isNull())
					|| expect.path("finish").asString("").matches("length|max_.*");
			assertThat(result.status() == ChatResult.Status.TRUNCATED).isEqualTo(cut);
			assertThat(result.toolResults()).filteredOn(ToolResult::success)
				.extracting(ToolResult::name)
				.isEqualTo(cut ? List.of() : names);
			boolean answered = names.isEmpty() && (!Shared.answer(recording).isBlank() || expect.hasNonNull("refusal"));
			assertThat(result.text()).isEqualTo((cut || answered) ? Shared.answer(recording) : "Done");
			assertThat(result.usage().outputTokens()).isEqualTo(expect.at("/usage/output").asLong(0));
		}
	}

	private static ToolFunction anything(String name, Supplier<Object> result) {
		return ToolFunction.builder(name)
			.description("Takes anything.")
			.schema("{\"type\":\"object\"}")
			.handler((arguments, context) -> result.get())
			.build();
	}

	private static ChatResult run(ChatRequest request, boolean stream) {
		return stream ? ((ChatEvent.Completed) request.stream().blockLast(Duration.ofSeconds(30))).result()
				: request.call();
	}

}
