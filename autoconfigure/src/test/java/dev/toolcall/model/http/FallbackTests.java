package dev.toolcall.model.http;

import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicInteger;

import dev.toolcall.chat.ChatEvent;
import dev.toolcall.chat.ChatException.Reason;
import dev.toolcall.chat.ChatOrchestrator;
import dev.toolcall.chat.ChatRequest;
import dev.toolcall.chat.ChatResult;
import dev.toolcall.conversation.ConversationStore;
import dev.toolcall.conversation.PendingCall;
import dev.toolcall.model.ChatModel;
import dev.toolcall.model.ModelException;
import dev.toolcall.model.routing.NamedModels;
import dev.toolcall.support.Apps;
import dev.toolcall.test.ScriptedModel;
import dev.toolcall.tool.Tool;
import dev.toolcall.tool.ToolParam;
import dev.toolcall.tool.ToolResult;
import io.micrometer.core.instrument.observation.DefaultMeterObservationHandler;
import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import io.micrometer.observation.ObservationRegistry;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.slf4j.MDC;
import reactor.core.publisher.Flux;

import org.springframework.boot.test.context.runner.ApplicationContextRunner;
import org.springframework.security.authentication.TestingAuthenticationToken;
import org.springframework.security.core.context.ReactiveSecurityContextHolder;
import org.springframework.security.core.context.SecurityContextHolder;
import org.springframework.security.core.context.SecurityContextImpl;

import static dev.toolcall.support.Failures.failsWith;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

/**
 * Named models, and how they stand in.
 */
class FallbackTests extends WireTest {

	private static final Protocol CHAT = Protocol.CHAT_COMPLETIONS;

	private final Provider backup = new Provider().answer(answer(Protocol.ANTHROPIC, "Backup"));

	private final Till till = new Till();

	private final ApplicationContextRunner app = Apps.at(this.provider.url())
		.withBean(Till.class, () -> this.till)
		.withPropertyValues("toolcall.http.max-retries=0", "toolcall.fallbacks=backup",
				"toolcall.models.backup.provider=anthropic", "toolcall.models.backup.base-url=" + this.backup.url(),
				"toolcall.models.backup.model=spare", "toolcall.models.backup.http.max-retries=0");

	@AfterEach
	void closeBackup() throws IOException {
		this.backup.close();
	}

	@Test
	void runGoesOnOnAnotherProtocolWithNothingOfTheFirstProviders() {
		SimpleMeterRegistry meters = new SimpleMeterRegistry();
		ObservationRegistry observations = ObservationRegistry.create();
		observations.observationConfig().observationHandler(new DefaultMeterObservationHandler(meters));
		this.provider.answer(calling("count"), failing(503));
		this.backup.answer(backupCalling("count"), answer(Protocol.ANTHROPIC, "Two"));
		this.app.withBean(ObservationRegistry.class, () -> observations)
			.withBean(BearerTokenSupplier.class, () -> () -> "own-token")
			.withPropertyValues("toolcall.http.max-retries=1", "toolcall.headers.x-team=own-header",
					"toolcall.options.user=own-option", "toolcall.models.backup.api-key=spare-key",
					"toolcall.models.backup.options.max-tokens=77")
			.run((context) -> {
				ChatResult result = go(context.getBean(ChatOrchestrator.class)).option("seed", 5).call();
				assertThat(result.text()).isEqualTo("Two");
				assertThat(this.till.counts).hasValue(2);
				assertThat(this.provider.requests()).hasSize(3);
				Provider.Request sent = this.backup.requests().get(0);
				assertThat(sent.headers()).containsEntry("x-api-key", "spare-key");
				assertThat(sent.toString()).contains("tool_result", "\"max_tokens\":77").doesNotContain("own-", "seed");
				assertThat(meters.get("gen_ai.client.operation.duration")
					.tags("gen_ai.request.model", "test-model", "error.type", "provider")
					.timer()
					.count()).isOne();
				assertThat(meters.get("gen_ai.invoke_agent.duration")
					.tags("gen_ai.request.model", "spare", "gen_ai.provider.name", "anthropic")
					.timer()
					.count()).isOne();
			});
	}

	@Test
	void onlyAProvidersFaultBeforeAnyEventFallsBack() {
		this.app.run((context) -> {
			ChatRequest request = go(context.getBean(ChatOrchestrator.class));
			Map.of(401, Reason.AUTHENTICATION, 402, Reason.QUOTA, 400, Reason.PROVIDER).forEach((status, reason) -> {
				this.provider.answer(failing(status));
				failsWith(reason, request::call);
			});
			this.provider.answer(Provider.status(200, textDelta(CHAT, "Half")));
			failsWith(Reason.TRANSPORT, () -> request.stream().blockLast(Duration.ofSeconds(30)));
			this.provider.answer(failing(503));
			failsWith(Reason.PROVIDER, request.model("other")::call);
			ChatOrchestrator second = context.getBean(ChatOrchestrator.Builder.class).model(model(CHAT)).build();
			failsWith(Reason.PROVIDER, go(second)::call);
			assertThat(this.backup.requests()).isEmpty();
			assertThat(request.call().text()).isEqualTo("Backup");
			this.provider.requests().clear();
			this.backup.answer(failing(529));
			failsWith(Reason.PROVIDER, request.namedModel("backup")::call);
			assertThat(failsWith(Reason.CONFIGURATION, request.namedModel("bakup")::call))
				.hasMessageContainingAll("'bakup'", "[backup]");
			assertThat(this.provider.requests()).isEmpty();
			assertThat(failsWith(Reason.PROVIDER, request::call)).hasMessageContainingAll("503", "529");
		});
	}

	@Test
	void promptThatIsShortenedForAFallbackGoesToItAndDoesNotNarrowTheFirstModel() {
		Provider.Answer own = Provider.json("""
				{"model":"own","choices":[{"message":{"content":"Own"},"finish_reason":"stop"}]}""");
		this.provider.answer(own);
		this.backup.answer(Provider.status(413, "Too large"), Provider
			.json("""
					{"model":"spare","type":"message","content":[{"type":"text","text":"Backup"}],"stop_reason":"end_turn"}"""));
		this.app.run((context) -> {
			ChatRequest request = context.getBean(ChatOrchestrator.class).request().conversation("c");
			request.user("Oldest " + "and ".repeat(2_000)).call();
			this.provider.answer(failing(429), own);
			assertThat(request.user("Two").call().text()).isEqualTo("Backup");
			assertThat(this.backup.last().body()).doesNotContain("Oldest");
			request.user("Three").call();
			request.user("Four").call();
			assertThat(this.provider.last().body()).contains("Oldest", "Four");
		});
	}

	@Test
	void modelThatKeepsFailingIsPassedOverButNotForARateLimit() {
		this.app.run((context) -> {
			ChatRequest request = go(context.getBean(ChatOrchestrator.class));
			for (int status : new int[] { 429, 500 }) {
				this.provider.answer(failing(status));
				for (int i = 0; i < 5; i++) {
					assertThat(request.call().text()).isEqualTo("Backup");
				}
			}
			assertThat(this.provider.requests()).hasSize(5 + 3);
			this.provider.answer(answer(CHAT, "Own"));
			this.backup.answer(failing(401));
			assertThat(request.call().text()).isEqualTo("Own");
		});
	}

	@Test
	void fallbacksAreAskedInOrderAndAModelThatRestedIsTriedAgain() {
		ChatModel second = (request) -> {
			throw new ModelException(ModelException.Reason.AUTHENTICATION, "No key");
		};
		ChatModel third = model(Protocol.ANTHROPIC, (builder) -> builder.baseUrl(this.backup.url()));
		var models = new NamedModels(Map.of("z", second, "a", third), List.of("z", "a"), Duration.ofMillis(200))
			.beside(model(CHAT, (builder) -> builder.maxRetries(0)), (model) -> model);
		this.provider.answer(failing(500), failing(500), failing(500), answer(CHAT, "Own"));
		for (int i = 0; i < 3; i++) {
			assertThat(ask(models.apply(null), QUESTION).message().text()).isEqualTo("Backup");
		}
		await().until(() -> ask(models.apply(null), QUESTION).message().text().equals("Own"));
		assertThat(ask(models.apply(null), QUESTION).message().text()).isEqualTo("Own");
	}

	@Test
	void continuedRunKeepsItsNamedModelInAFormatThatTheFirstReleaseRefuses() {
		this.provider.answer(answer(CHAT, "Own"));
		this.backup.answer(backupCalling("pay"), answer(Protocol.ANTHROPIC, "Paid"));
		this.app.run((context) -> {
			ChatRequest chat = context.getBean(ChatOrchestrator.class).request().conversation("c");
			ConversationStore store = context.getBean(ConversationStore.class);
			ChatResult paused = chat.namedModel("backup").option("max_tokens", 99).user("Pay").call();
			assertThat(store.find("c").state()).contains("\"format\":2");
			assertThat(chat.approve(paused.pendingCalls().get(0).id()).call().text()).isEqualTo("Paid");
			assertThat(this.backup.last().json().path("max_tokens").asInt()).isEqualTo(99);
			assertThat(store.find("c").state()).contains("\"format\":1");
			assertThat(chat.user("Thanks").call().text()).isEqualTo("Own");
		});
	}

	@Test
	void fallbacksCallWithARenamedParameterIsApprovedAndGoesOnWithTheFirstModel() {
		this.provider.answer(failing(503), answer(CHAT, "Listed"));
		this.backup.answer(Provider
			.json("""
					{"stop_reason":"tool_use","content":[{"type":"tool_use","id":"b","name":"list","input":{"_top":3}}]}"""));
		this.app.run((context) -> {
			ChatRequest chat = context.getBean(ChatOrchestrator.class).request().conversation("c");
			ChatResult paused = streamed(chat.user("List").stream());
			assertThat(paused.pendingCalls()).extracting(PendingCall::arguments).containsExactly("{\"$top\":3}");
			ChatResult result = streamed(chat.approve(paused.pendingCalls().get(0).id()).stream());
			assertThat(result.toolResults()).extracting(ToolResult::value).containsExactly(3);
			assertThat(result.text()).isEqualTo("Listed");
			assertThat(this.provider.last().json().findValuesAsString("arguments")).containsExactly("{\"$top\":3}");
		});
	}

	@Test
	void extractionGoesOnWithAFallbackThatRefusesAForcedChoice() {
		this.provider.answer(failing(503));
		this.backup.answer(failing(400), answer(Protocol.ANTHROPIC, "```json\\n7\\n```"));
		this.app.run((context) -> assertThat(context.getBean(ChatOrchestrator.class).extract("Seven", Integer.class))
			.isEqualTo(7));
		assertThat(this.backup.requests()).extracting((sent) -> sent.json().has("tool_choice"))
			.containsExactly(true, false);
	}

	@Test
	void fallbackHasTheKeyOfAReactiveCaller() {
		this.provider.answer(calling("count"), failing(429));
		this.app
			.withBean("keys", BearerTokenSupplier.class,
					() -> () -> SecurityContextHolder.getContext().getAuthentication().getName())
			.withPropertyValues("toolcall.models.backup.token-supplier=keys")
			.run((context) -> streamed(go(context.getBean(ChatOrchestrator.class)).stream()
				.contextWrite(ReactiveSecurityContextHolder
					.withAuthentication(new TestingAuthenticationToken("ann", "", "USER")))));
		assertThat(this.backup.last().headers()).containsEntry("authorization", "Bearer ann");
	}

	@Test
	void scriptAnswersForEveryNameAndHasNoFallback() {
		ScriptedModel script = ScriptedModel.create().answer("Script").fail(ModelException.Reason.TRANSPORT, "Down");
		this.app.withBean(ChatModel.class, () -> script).run((context) -> {
			ChatRequest request = go(context.getBean(ChatOrchestrator.class));
			assertThat(request.namedModel("backup").call().text()).isEqualTo("Script");
			failsWith(Reason.TRANSPORT, request::call);
			assertThat(this.backup.requests()).isEmpty();
		});
	}

	@Test
	void namedModelsTokenGoesToThatModelAlone() {
		this.provider.answer(failing(503));
		this.app.withBean("spareTokens", BearerTokenSupplier.class, () -> () -> "spare-token")
			.withPropertyValues("toolcall.models.backup.token-supplier=spareTokens")
			.run((context) -> {
				go(context.getBean(ChatOrchestrator.class)).call();
				assertThat(this.provider.last().headers()).doesNotContainKey("authorization");
				assertThat(this.backup.last().headers()).containsEntry("authorization", "Bearer spare-token");
			});
	}

	@ParameterizedTest
	@EnumSource
	void eachAttemptHasItsCallersKey(Protocol protocol) {
		BearerTokenSupplier keys = () -> "sk-ant-api-"
				+ SecurityContextHolder.getContext().getAuthentication().getName() + MDC.get("tenant");
		this.app.withBean(BearerTokenSupplier.class, () -> keys)
			.withPropertyValues("toolcall.protocol=" + protocol, "toolcall.http.max-retries=1")
			.run((context) -> {
				for (String user : List.of("ann", "bob")) {
					this.provider.answer(failing(503), answer(protocol, ""), answer(protocol, "Hi")).requests().clear();
					SecurityContextHolder
						.setContext(new SecurityContextImpl(new TestingAuthenticationToken(user, "", "USER")));
					try (MDC.MDCCloseable tenant = MDC.putCloseable("tenant", "-7")) {
						go(context.getBean(ChatOrchestrator.class)).call();
						ask(context.getBean(ChatModel.class), QUESTION);
					}
					finally {
						SecurityContextHolder.clearContext();
					}
					String header = (protocol == Protocol.ANTHROPIC) ? "x-api-key" : "authorization";
					assertThat(this.provider.requests()).hasSize(4)
						.allMatch((sent) -> sent.headers().get(header).endsWith(user + "-7"));
				}
			});
	}

	@Test
	void wrongSettingStopsStartUpAndIsNamed() {
		Map.of("toolcall.fallbacks=bakup", "[backup]", "toolcall.models.cheap.model=mini",
				"toolcall.models.cheap.provider", "toolcall.models.backup.model=", "toolcall.models.backup.model",
				"toolcall.models.backup.token-supplier=none", "no BearerTokenSupplier")
			.forEach((setting, words) -> this.app.withPropertyValues(setting)
				.run((context) -> assertThat(context).getFailure().hasStackTraceContaining(words)));
	}

	private static ChatRequest go(ChatOrchestrator orchestrator) {
		return orchestrator.request().user("Go");
	}

	private static ChatResult streamed(Flux<ChatEvent> events) {
		return ((ChatEvent.Completed) events.blockLast(Duration.ofSeconds(30))).result();
	}

	private static Provider.Answer failing(int status) {
		return Provider.status(status, "{\"error\":\"No\"}", "retry-after-ms: 1");
	}

	private static Provider.Answer calling(String tool) {
		return Provider
			.json("""
					{"choices":[{"message":{"reasoning":"own-thought","tool_calls":[{"id":"a.1","function":{"name":"%s"}}]}}]}"""
				.formatted(tool));
	}

	private static Provider.Answer backupCalling(String tool) {
		return Provider.json("""
				{"stop_reason":"tool_use","content":[{"type":"tool_use","id":"b","name":"%s","input":{}}]}"""
			.formatted(tool));
	}

	static class Till {

		private final AtomicInteger counts = new AtomicInteger();

		@Tool(description = "Counts.")
		int count() {
			return this.counts.incrementAndGet();
		}

		@Tool(description = "Lists.", approval = true)
		int list(@ToolParam(name = "$top") int top) {
			return top;
		}

		@Tool(description = "Pays.", approval = true)
		String pay() {
			return "paid";
		}

	}

}
