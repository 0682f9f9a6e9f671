package dev.toolcall.observation;

import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

import dev.toolcall.chat.ChatEvent;
import dev.toolcall.chat.ChatException.Reason;
import dev.toolcall.chat.ChatOrchestrator;
import dev.toolcall.chat.ChatRequest;
import dev.toolcall.model.ChatModel;
import dev.toolcall.model.Message;
import dev.toolcall.model.ModelEvent;
import dev.toolcall.model.ModelReply;
import dev.toolcall.model.Usage;
import dev.toolcall.support.Apps;
import dev.toolcall.support.Gate;
import dev.toolcall.support.MockProvider;
import dev.toolcall.support.Samples;
import dev.toolcall.test.ScriptedModel;
import dev.toolcall.tool.Tool;
import dev.toolcall.tool.ToolInterceptor;
import dev.toolcall.tool.ToolRegistry;
import io.micrometer.core.instrument.Meter;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.Tag;
import io.micrometer.observation.ObservationHandler;
import io.opentelemetry.api.trace.SpanKind;
import io.opentelemetry.api.trace.StatusCode;
import io.opentelemetry.sdk.trace.data.SpanData;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import reactor.core.Disposable;
import reactor.core.publisher.Flux;
import tools.jackson.databind.json.JsonMapper;

import org.springframework.beans.factory.annotation.Autowired;
import org.springframework.boot.autoconfigure.AutoConfigurations;
import org.springframework.boot.micrometer.metrics.autoconfigure.CompositeMeterRegistryAutoConfiguration;
import org.springframework.boot.micrometer.metrics.autoconfigure.MetricsAutoConfiguration;
import org.springframework.boot.micrometer.metrics.autoconfigure.export.simple.SimpleMetricsExportAutoConfiguration;
import org.springframework.boot.micrometer.observation.autoconfigure.ObservationAutoConfiguration;
import org.springframework.boot.test.context.FilteredClassLoader;
import org.springframework.boot.test.context.runner.ApplicationContextRunner;
import org.springframework.context.ApplicationContext;

import static dev.toolcall.support.Failures.failsWith;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

class ObservationTests {

	@RegisterExtension
	static final MockProvider provider = new MockProvider();

	private final Traces traces = new Traces();

	@Test
	void spansFollowTheGenAiConventions() {
		provider.call("price", "{\"item\":\"tea\"}").answer("Three");
		app().run((context) -> {
			question(context).conversation("c-7").call();
			assertThat(this.traces.attributes("invoke_agent")).containsEntry("gen_ai.operation.name", "invoke_agent")
				.containsEntry("gen_ai.conversation.id", "c-7")
				.containsEntry("toolcall.run.status", "completed")
				.containsEntry("gen_ai.usage.input_tokens", "20");
			assertThat(this.traces.span("chat test-model").getKind()).isEqualTo(SpanKind.CLIENT);
			assertThat(this.traces.attributes("chat test-model")).containsEntry("gen_ai.provider.name", "openai")
				.containsEntry("gen_ai.request.model", "test-model")
				.containsEntry("server.address", "127.0.0.1")
				.containsEntry("gen_ai.response.id", "reply")
				.containsEntry("gen_ai.response.finish_reasons", "[\"tool_call\"]")
				.containsEntry("gen_ai.usage.output_tokens", "5");
			assertThat(this.traces.attributes("execute_tool price")).containsEntry("gen_ai.tool.name", "price")
				.containsEntry("gen_ai.tool.call.id", "c1")
				.containsEntry("error.type", "none");
		});
	}

	@Test
	void metersCountTimeAndTokensWithTheSameKeysWhateverHappens() {
		provider.call("price", "{\"item\":\"tea\"}", "price", "{}", "madeUp", "{}").answer("Three").error(401, "No");
		app().run((context) -> {
			question(context).call();
			failsWith(Reason.AUTHENTICATION, question(context)::call);
			MeterRegistry meters = context.getBean(MeterRegistry.class);
			assertThat(
					meters.get("gen_ai.client.token.usage").tag("gen_ai.token.type", "input").summary().totalAmount())
				.isEqualTo(20);
			assertThat(
					meters.get("gen_ai.client.token.usage").tag("gen_ai.token.type", "output").summary().totalAmount())
				.isEqualTo(10);
			assertThat(meters.get("gen_ai.client.operation.duration").tag("error.type", "none").timer().count())
				.isEqualTo(2);
			assertThat(tagValues(meters, "gen_ai.invoke_agent.duration", "error.type"))
				.containsExactlyInAnyOrder("none", "authentication");
			assertThat(tagValues(meters, "gen_ai.execute_tool.duration", "error.type"))
				.containsExactlyInAnyOrder("none", "validation_error", "function_not_found");
			assertThat(
					meters.getMeters()
						.stream()
						.map(Meter::getId)
						.collect(Collectors.groupingBy(Meter.Id::getName,
								Collectors.mapping((id) -> id.getTags().stream().map(Tag::getKey).toList(),
										Collectors.toSet()))))
				.allSatisfy((name, keys) -> assertThat(keys).as(name).hasSize(1));
		});
	}

	@Test
	void eachModelThatIsAskedHasItsOwnSpanUnderTheRun() {
		provider.error(503, "Down").answer("Three");
		app()
			.withPropertyValues("toolcall.http.max-retries=0", "toolcall.fallbacks=backup",
					"toolcall.models.backup.provider=groq", "toolcall.models.backup.model=spare",
					"toolcall.models.backup.base-url=" + provider.baseUrl())
			.run((context) -> {
				question(context).call();
				assertThat(this.traces.attributes("chat test-model")).containsEntry("error.type", "provider");
				assertThat(this.traces.attributes("chat spare")).containsEntry("error.type", "none")
					.containsEntry("gen_ai.provider.name", "groq");
				assertThat(this.traces.attributes("invoke_agent")).containsEntry("error.type", "none")
					.containsEntry("gen_ai.request.model", "spare");
				assertThat(Stream.of("chat test-model", "chat spare").map(this.traces::span))
					.extracting(SpanData::getParentSpanId)
					.containsOnly(this.traces.span("invoke_agent").getSpanId());
			});
	}

	@Test
	void outputTokensIncludeReasoningThatIsReportedBesideThem() {
		ChatModel model = (request) -> Flux
			.just(new ModelEvent.Finished(ModelReply.of(Message.assistant("Yes"), new Usage(10, 2, 0, 30))));
		observed(Apps.with(model)).run((context) -> {
			question(context).call();
			assertThat(this.traces.attributes("invoke_agent")).containsEntry("gen_ai.usage.output_tokens", "32");
			assertThat(context.getBean(MeterRegistry.class)
				.get("gen_ai.client.token.usage")
				.tag("gen_ai.token.type", "output")
				.summary()
				.totalAmount()).isEqualTo(32);
		});
	}

	@Test
	void aShortenedPromptIsOnItsRunsSpanAndIsCounted() {
		provider.error(400, "prompt is too long").answer("Three");
		app().run((context) -> {
			question(context).messages(List.of(Message.user("and ".repeat(600)), Message.assistant("and ".repeat(600))))
				.call();
			assertThat(this.traces.attributes("invoke_agent")).containsEntry("toolcall.context.left_out", "2")
				.containsEntry("toolcall.context.shortened", "0")
				.containsEntry("toolcall.context.summarized", "false");
			assertThat(context.getBean(MeterRegistry.class)
				.get("toolcall.context.shortened")
				.tag("gen_ai.request.model", "test-model")
				.counter()
				.count()).isEqualTo(1);
		});
	}

	@Test
	void aNameThatTheModelMadeUpIsInNoSpanOrMeter() {
		provider.call("madeUp", "{}").answer("Sorry");
		app().run((context) -> {
			question(context).call();
			assertThat(this.traces.span("execute_tool unknown").getStatus().getStatusCode())
				.isEqualTo(StatusCode.ERROR);
			assertThat(recorded(context)).doesNotContain("madeUp");
		});
	}

	@Test
	void modelNamesPastTheLimitShareOneTag() {
		ScriptedModel model = ScriptedModel.create();
		observed(Apps.with(model)).run((context) -> {
			for (int i = 0; i < 120; i++) {
				model.answer("Yes");
				question(context).model("model-" + i).call();
			}
			assertThat(tagValues(context.getBean(MeterRegistry.class), "gen_ai.client.operation.duration",
					"gen_ai.request.model"))
				.hasSize(101)
				.contains("model-99", "other");
		});
	}

	@Test
	void nothingThatWasSaidIsRecordedByDefault() {
		provider.call("price", "{\"item\":\"private\"}", "price", "{\"private\":1}")
			.answer("private")
			.error(400, "Cannot read 'private'");
		app().withPropertyValues("toolcall.system-prompt=private").run((context) -> {
			question(context).user("private").call();
			failsWith(Reason.PROVIDER, question(context)::call);
			assertThat(recorded(context)).contains("execute_tool price", "provider").doesNotContain("private");
		});
	}

	@Test
	void aSpanHasOnlyAFilesNameTypeAndSize() {
		provider.answer("Three");
		app().withPropertyValues("toolcall.observation.include-content=true").run((context) -> {
			context.getBean(ChatOrchestrator.class).request().user("", Samples.text("a.txt", "secret")).call();
			assertThat(this.traces.attributes("chat test-model")).containsEntry("gen_ai.input.messages", """
					[{"role":"user","parts":[{"type":"file","name":"a.txt","mime_type":"text/plain","size":6}]}]""");
		});
	}

	@Test
	void contentIsRecordedOnSpansWhenAskedFor() {
		provider.call("price", "{\"item\":\"tea\"}").answer("Three");
		app().withPropertyValues("toolcall.observation.include-content=true").run((context) -> {
			question(context).call();
			assertThat(this.traces.attributes("execute_tool price"))
				.containsEntry("gen_ai.tool.call.arguments", "{\"item\":\"tea\"}")
				.containsEntry("gen_ai.tool.call.result", "tea costs 3");
			assertThat(this.traces.attributes("chat test-model")).containsEntry("gen_ai.input.messages",
					"[{\"role\":\"user\",\"parts\":[{\"type\":\"text\",\"content\":\"How much?\"}]}]");
			assertThat(JsonMapper.shared()
				.readTree((String) this.traces.attributes("chat test-model").get("gen_ai.output.messages"))
				.at("/0/parts/0/name")
				.asString()).isEqualTo("price");
			assertThat(meterIds(context).toString()).doesNotContain("tea");
		});
	}

	@Test
	void aFailureEndsItsSpansAndHoldsNoKey() {
		provider.error(401, "Incorrect key sk-test-0123456789abcdef");
		app()
			.withPropertyValues("toolcall.api-key=sk-test-0123456789abcdef",
					"toolcall.observation.include-content=true")
			.run((context) -> {
				failsWith(Reason.AUTHENTICATION, question(context)::call);
				assertThat(this.traces.spans()).hasSize(2)
					.allSatisfy((span) -> assertThat(span.getStatus().getStatusCode()).isEqualTo(StatusCode.ERROR));
				assertThat(recorded(context)).contains("Incorrect key").doesNotContain("0123456789abcdef");
			});
	}

	@Test
	void cancellingEndsTheSpansOfTheRunAndItsTool() {
		provider.call("slow", "{}");
		app().run((context) -> {
			Disposable run = question(context).stream().subscribe();
			context.getBean(Shop.class).gate.awaitEntry();
			run.dispose();
			await().untilAsserted(() -> assertThat(this.traces.spans()).hasSize(3));
			assertThat(this.traces.attributes("invoke_agent")).containsEntry("error.type", "cancelled");
			assertThat(this.traces.attributes("execute_tool slow")).containsEntry("error.type", "cancelled");
		});
	}

	@Test
	void aTimeOutEndsTheSpanOfASilentModel() {
		ChatModel silent = (request) -> Flux.never();
		observed(Apps.with(silent)).withPropertyValues("toolcall.timeout=500ms").run((context) -> {
			failsWith(Reason.TIMEOUT, question(context)::call);
			assertThat(this.traces.attributes("invoke_agent")).containsEntry("error.type", "timeout");
			assertThat(this.traces.attributes("chat unknown")).containsEntry("error.type", "cancelled");
		});
	}

	@Test
	void leavingAfterTheLastEventIsNoCancellation() {
		provider.answer("Three");
		app().run((context) -> {
			question(context).stream().ofType(ChatEvent.Completed.class).blockFirst();
			await().untilAsserted(() -> assertThat(this.traces.spans()).hasSize(2));
			assertThat(this.traces.attributes("invoke_agent")).containsEntry("error.type", "none");
		});
	}

	@Test
	void aRunWithinAToolHangsUnderThatTool() {
		provider.call("delegate", "{}").answer("Inner").answer("Outer");
		app().run((context) -> {
			question(context).call();
			assertThat(this.traces.tree()).isEqualTo("""
					invoke_agent
					  chat test-model
					  chat test-model
					  execute_tool delegate
					    invoke_agent
					      chat test-model
					""");
		});
	}

	@Test
	void aDirectCallIsObservedToo() {
		app().run((context) -> {
			context.getBean(ToolRegistry.class).invoke("price", "{\"item\":\"tea\"}");
			assertThat(this.traces.tree()).isEqualTo("execute_tool price\n");
		});
	}

	@Test
	void bootsOwnSwitchTurnsThemOff() {
		provider.call("price", "{\"item\":\"tea\"}").answer("Three");
		app().withPropertyValues("management.observations.enable.gen_ai=false").run((context) -> {
			assertThat(question(context).call().text()).isEqualTo("Three");
			assertThat(recorded(context)).doesNotContain("gen_ai");
		});
	}

	@Test
	void withoutARegistryNoCallPaysForAnInterceptor() {
		provider.app()
			.withClassLoader(new FilteredClassLoader(MeterRegistry.class))
			.run((context) -> assertThat(context).doesNotHaveBean(ToolInterceptor.class));
	}

	private ApplicationContextRunner app() {
		return observed(provider.app(Shop.class));
	}

	private ApplicationContextRunner observed(ApplicationContextRunner app) {
		return app
			.withConfiguration(AutoConfigurations.of(ObservationAutoConfiguration.class, MetricsAutoConfiguration.class,
					CompositeMeterRegistryAutoConfiguration.class, SimpleMetricsExportAutoConfiguration.class))
			.withBean(ObservationHandler.class, this.traces::handler);
	}

	private String recorded(ApplicationContext context) {
		return this.traces.spans()
			.stream()
			.map((span) -> List.of(span.getName(), span.getAttributes(), span.getStatus(),
					span.getEvents().stream().map((event) -> event.getAttributes()).toList()))
			.toList() + " " + meterIds(context);
	}

	private static List<Meter.Id> meterIds(ApplicationContext context) {
		return context.getBean(MeterRegistry.class).getMeters().stream().map(Meter::getId).toList();
	}

	private static Set<String> tagValues(MeterRegistry meters, String name, String key) {
		return meters.get(name).meters().stream().map((meter) -> meter.getId().getTag(key)).collect(Collectors.toSet());
	}

	private static ChatRequest question(ApplicationContext context) {
		return context.getBean(ChatOrchestrator.class).request().user("How much?");
	}

	static class Shop {

		final Gate gate = new Gate();

		@Autowired
		private ChatOrchestrator orchestrator;

		@Tool("Get a price")
		String price(String item) {
			return item + " costs 3";
		}

		@Tool("Wait")
		String slow() throws InterruptedException {
			return this.gate.pass();
		}

		@Tool("Ask a colleague")
		String delegate() {
			return this.orchestrator.ask("And you?");
		}

	}

}
