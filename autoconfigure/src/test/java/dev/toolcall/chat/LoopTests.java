package dev.toolcall.chat;

import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.atomic.AtomicInteger;

import dev.toolcall.chat.ChatException.Reason;
import dev.toolcall.chat.ChatResult.Status;
import dev.toolcall.model.Message;
import dev.toolcall.model.Usage;
import dev.toolcall.support.Gate;
import dev.toolcall.support.MockProvider;
import dev.toolcall.support.View;
import dev.toolcall.tool.Tool;
import dev.toolcall.tool.ToolContext;
import dev.toolcall.tool.ToolError.Type;
import dev.toolcall.tool.ToolException;
import dev.toolcall.tool.ToolResult;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.EnumSource;
import org.slf4j.MDC;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;
import reactor.core.scheduler.Schedulers;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.json.JsonMapper;

import org.springframework.beans.factory.BeanFactory;
import org.springframework.http.ResponseEntity;
import org.springframework.mock.web.MockHttpServletRequest;
import org.springframework.web.context.request.RequestAttributes;
import org.springframework.web.context.request.RequestContextHolder;
import org.springframework.web.context.request.ServletRequestAttributes;

import static dev.toolcall.support.Failures.failsWith;
import static org.assertj.core.api.Assertions.assertThat;

@ParameterizedClass
@EnumSource(View.class)
class LoopTests {

	@RegisterExtension
	static final MockProvider provider = new MockProvider();

	private final View view;

	LoopTests(View view) {
		this.view = view;
	}

	@Test
	void runsCallsUntilTheModelAnswers() {
		provider.call("add", "{\"a\":1,\"b\":2}").call("add", "{\"a\":3,\"b\":4}").answer("It is 7.");
		provider.app(Tools.class).withPropertyValues("toolcall.system-prompt=Be brief.").run((context) -> {
			ChatResult result = run(context);
			assertThat(result.status()).isEqualTo(Status.COMPLETED);
			assertThat(result.text()).isEqualTo("It is 7.");
			assertThat(result.toolResults()).extracting(ToolResult::value).containsExactly(3, 7);
			assertThat(result.usage()).isEqualTo(new Usage(30, 15, 0, 0));
			assertThat(result.conversationId()).isNull();
			assertThat(result.messages()).extracting(Message::text).containsExactly("Go", "", "3", "", "7", "It is 7.");
			assertThat(provider.results()).containsExactly("3", "7");
			assertThat(provider.request(2).at("/messages/0/content").asString()).isEqualTo("Be brief.");
		});
	}

	@Test
	void callsOfOneReplyOverlapAndKeepTheirOrder() {
		String[] calls = new String[16];
		for (int i = 0; i < 8; i++) {
			calls[2 * i] = "meet";
			calls[2 * i + 1] = "{\"n\":" + i + "}";
		}
		provider.call(calls).answer("Met.");
		provider.app(Tools.class).run((context) -> {
			assertThat(run(context).toolResults()).extracting(ToolResult::value)
				.containsExactly(0, 1, 2, 3, 4, 5, 6, 7);
			assertThat(provider.results()).containsExactly("0", "1", "2", "3", "4", "5", "6", "7");
		});
	}

	@Test
	void everyKindOfReturnValueHasAText() {
		provider
			.call("nothing", "{}", "none", "{}", "optional", "{}", "mono", "{}", "emptyMono", "{}", "flux", "{}",
					"stage", "{}")
			.answer("Fine.");
		provider.app(Returns.class).run((context) -> {
			run(context);
			assertThat(provider.results()).containsExactly("Done.", "No result.", "No result.", "{\"x\":1}",
					"No result.", "[1,2]", "later");
		});
	}

	@Test
	void httpResponseGivesItsBodyAndNoHeaders() {
		provider.call("fetch", "{\"status\":200}", "fetch", "{\"status\":404}").answer("Fine.");
		provider.app(Returns.class).run((context) -> {
			assertThat(run(context).toolResults()).extracting(ToolResult::success).containsExactly(true, false);
			assertThat(provider.results().get(0)).isEqualTo("{\"x\":2}");
			assertThat(provider.results().get(1)).contains("404").doesNotContain("session");
		});
	}

	@Test
	void mistakesBecomeTypedResultsAndTheRunGoesOn() {
		provider.call("nope", "{}", "add", "{\"a\":", "add", "{\"a\":3.7,\"b\":1}", "crash", "{}", "decline", "{}")
			.answer("Sorry.");
		provider.app(Tools.class).run((context) -> {
			ChatResult result = run(context);
			assertThat(result.toolResults()).extracting((r) -> r.error().type())
				.containsExactly(Type.FUNCTION_NOT_FOUND, Type.INVALID_JSON, Type.VALIDATION_ERROR,
						Type.EXECUTION_ERROR, Type.EXECUTION_ERROR);
			for (String text : provider.results()) {
				JsonNode error = JsonMapper.shared().readTree(text);
				assertThat(error.propertyNames()).containsExactly("error", "type", "message", "suggestion");
			}
			assertThat(provider.results().get(0)).contains("function_not_found", "add");
			assertThat(provider.results().get(4)).contains("Out of stock");
			assertThat(provider.request(1).toString()).doesNotContain("secret");
			assertThat(context.getBean(Tools.class).added).hasValue(0);
		});
	}

	@Test
	void anyExceptionsMessageIsSentOnlyOnRequest() {
		provider.call("crash", "{}").answer("Sorry.");
		provider.app(Tools.class).withPropertyValues("toolcall.tools.include-error-message=true").run((context) -> {
			run(context);
			assertThat(provider.results().get(0)).contains("secret");
		});
	}

	@Test
	void timedOutToolIsInterruptedAndMayHaveTakenEffect() {
		provider.call("hang", "{}").answer("Unsure.");
		provider.app(Tools.class).withPropertyValues("toolcall.tools.timeout=300ms").run((context) -> {
			assertThat(run(context).toolResults().get(0).error().type()).isEqualTo(Type.TIMEOUT);
			assertThat(provider.results().get(0)).contains("may have taken effect");
			context.getBean(Tools.class).gate.awaitInterrupt();
		});
	}

	@Test
	void toolsSeeTheCallersThreadLocalsAndContextButNotTheEventLoop() {
		provider.call("whoAsks", "{}").answer("You.").call("whoAsks", "{}").answer("Nobody.");
		provider.app(Tools.class).withPropertyValues("toolcall.tools.max-concurrency=1").run((context) -> {
			MockHttpServletRequest request = new MockHttpServletRequest();
			request.setAttribute("seat", "7A");
			RequestContextHolder.setRequestAttributes(new ServletRequestAttributes(request));
			try (MDC.MDCCloseable ignored = MDC.putCloseable("trace", "t1")) {
				this.view.run(request(context).context("tenant", "acme"));
			}
			finally {
				RequestContextHolder.resetRequestAttributes();
			}
			assertThat(provider.results()).containsExactly("t1 7A acme false");
			assertThat(provider.request(0).toString()).doesNotContain("acme", "context");
			run(context);
			assertThat(provider.results()).containsExactly("null null null false");
		});
	}

	@Test
	void turnLimitCarriesAllThatWasDone() {
		provider.call("add", "{\"a\":1,\"b\":1}").call("add", "{\"a\":2,\"b\":2}").answer("Never asked for.");
		provider.app(Tools.class).withPropertyValues("toolcall.max-turns=2").run((context) -> {
			ChatResult done = failsWith(Reason.TURN_LIMIT, () -> run(context)).partialResult();
			assertThat(done.toolResults()).extracting(ToolResult::value).containsExactly(2, 4);
			assertThat(done.messages()).hasSize(5);
			assertThat(done.usage().totalTokens()).isEqualTo(30);
			assertThat(provider.requests()).hasSize(2);
		});
	}

	@Test
	void tokenLimitEndsTheRunBeforeItsNextRequest() {
		provider.call("add", "{\"a\":1,\"b\":1}").call("add", "{\"a\":2,\"b\":2}").answer("Never asked for.");
		provider.app(Tools.class).withPropertyValues("toolcall.max-total-tokens=20").run((context) -> {
			assertThat(failsWith(Reason.TOKEN_LIMIT, () -> run(context)).partialResult().toolResults()).hasSize(2);
			assertThat(provider.requests()).hasSize(2);
		});
	}

	@Test
	void runTimeoutInterruptsToolsAndCarriesAllThatWasDone() {
		provider.answer("Warm.").call("add", "{\"a\":1,\"b\":1}", "hang", "{}");
		provider.app(Tools.class).run((context) -> {
			run(context);
			ChatOrchestrator hasty = context.getBean(ChatOrchestrator.Builder.class)
				.timeout(Duration.ofSeconds(2))
				.build();
			List<ToolResult> done = failsWith(Reason.TIMEOUT, () -> this.view.run(hasty.request().user("Go")))
				.partialResult()
				.toolResults();
			assertThat(done.get(0).value()).isEqualTo(2);
			assertThat(done.get(1).error().type()).isEqualTo(Type.OUTCOME_UNKNOWN);
			context.getBean(Tools.class).gate.awaitInterrupt();
		});
	}

	@Test
	void providerFailureCarriesFinishedResults() {
		provider.call("add", "{\"a\":1,\"b\":1}").error(400, "No such model");
		provider.app(Tools.class).run((context) -> {
			ChatException failure = failsWith(Reason.PROVIDER, () -> run(context));
			assertThat(failure).hasMessageContaining("No such model");
			assertThat(failure.partialResult().toolResults()).hasSize(1);
		});
	}

	@Test
	void cutOffReplyRunsNoneOfItsCalls() {
		provider.reply("Let me", "length", "add", "{\"a\":1,\"b\":1}").reply("Half", "length");
		provider.app(Tools.class).run((context) -> {
			ChatResult result = run(context);
			assertThat(result.status()).isEqualTo(Status.TRUNCATED);
			assertThat(result.toolResults()).isEmpty();
			assertThat(result.messages().get(2).text()).contains("not run");
			assertThat(context.getBean(Tools.class).added).hasValue(0);
			assertThat(
					failsWith(Reason.TRUNCATED, () -> context.getBean(ChatOrchestrator.class).ask("Go")).partialResult()
						.text())
				.isEqualTo("Half");
		});
	}

	@Test
	void refusalIsNoAnswer() {
		provider.refuse("I cannot.").refuse("I cannot.");
		provider.app(Tools.class).run((context) -> {
			ChatResult result = run(context);
			assertThat(result.status()).isEqualTo(Status.REFUSED);
			assertThat(result.refusal()).isEqualTo("I cannot.");
			assertThat(failsWith(Reason.REFUSED, () -> context.getBean(ChatOrchestrator.class).ask("Go")))
				.hasMessageContaining("I cannot.");
		});
	}

	@Test
	void requestWithNoToolsHasNoToolFields() {
		provider.answer("Hello.");
		provider.app().run((context) -> {
			this.view.run(request(context).model("other").option("temperature", 0.2));
			assertThat(provider.request(0).propertyNames()).noneMatch((name) -> name.contains("tool"));
			assertThat(provider.request(0).get("model").asString()).isEqualTo("other");
			assertThat(provider.request(0).get("temperature").isNumber()).isTrue();
		});
	}

	@Test
	void requestWithNothingToAnswerIsRefusedBeforeItIsSent() {
		provider.app().run((context) -> {
			failsWith(Reason.CONFIGURATION, () -> this.view.run(context.getBean(ChatOrchestrator.class).request()));
			assertThat(provider.requests()).isEmpty();
		});
	}

	private ChatResult run(BeanFactory context) {
		return this.view.run(request(context));
	}

	private static ChatRequest request(BeanFactory context) {
		return context.getBean(ChatOrchestrator.class).request().user("Go");
	}

	static class Tools {

		final AtomicInteger added = new AtomicInteger();

		final Gate gate = new Gate();

		private final CountDownLatch meeting = new CountDownLatch(8);

		@Tool("Add")
		int add(int a, int b) {
			this.added.incrementAndGet();
			return a + b;
		}

		@Tool("Returns only when eight calls are under way")
		int meet(int n) throws InterruptedException {
			this.meeting.countDown();
			Gate.await(this.meeting);
			return n;
		}

		@Tool("Crash")
		void crash() {
			throw new IllegalStateException("secret");
		}

		@Tool("Decline")
		void decline() {
			throw new ToolException("Out of stock");
		}

		@Tool("Hang")
		String hang() throws InterruptedException {
			return this.gate.pass();
		}

		@Tool("Who asks")
		String whoAsks(ToolContext context) {
			RequestAttributes request = RequestContextHolder.getRequestAttributes();
			return MDC.get("trace") + " " + ((request != null) ? request.getAttribute("seat", 0) : null) + " "
					+ context.get("tenant", String.class) + " " + Schedulers.isInNonBlockingThread();
		}

	}

	static class Returns {

		@Tool("Void")
		void nothing() {
		}

		@Tool("Null")
		String none() {
			return null;
		}

		@Tool("Optional")
		Optional<String> optional() {
			return Optional.empty();
		}

		@Tool("Mono")
		Mono<Point> mono() {
			return Mono.just(new Point(1)).publishOn(Schedulers.parallel());
		}

		@Tool("Empty Mono")
		Mono<Point> emptyMono() {
			return Mono.empty();
		}

		@Tool("Flux")
		Flux<Integer> flux() {
			return Flux.just(1, 2);
		}

		@Tool("Fetch")
		Mono<ResponseEntity<Point>> fetch(int status) {
			return Mono.just(ResponseEntity.status(status).header("Set-Cookie", "session=1").body(new Point(2)));
		}

		@Tool("Stage")
		CompletionStage<String> stage() {
			return CompletableFuture.supplyAsync(() -> "later");
		}

	}

	record Point(int x) {
	}

}
