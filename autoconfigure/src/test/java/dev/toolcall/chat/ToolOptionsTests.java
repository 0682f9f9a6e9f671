package dev.toolcall.chat;

import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.atomic.AtomicInteger;

import dev.toolcall.chat.ChatResult.Status;
import dev.toolcall.model.Message;
import dev.toolcall.support.Gate;
import dev.toolcall.support.MockProvider;
import dev.toolcall.support.View;
import dev.toolcall.tool.ResultFormat;
import dev.toolcall.tool.Tool;
import dev.toolcall.tool.ToolContext;
import dev.toolcall.tool.ToolError.Type;
import dev.toolcall.tool.ToolException;
import dev.toolcall.tool.ToolInterceptor;
import dev.toolcall.tool.ToolResult;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.EnumSource;
import reactor.core.publisher.Mono;

import org.springframework.beans.factory.BeanFactory;
import org.springframework.context.annotation.Bean;
import org.springframework.core.annotation.Order;

import static org.assertj.core.api.Assertions.assertThat;

@ParameterizedClass
@EnumSource(View.class)
class ToolOptionsTests {

	@RegisterExtension
	static final MockProvider provider = new MockProvider();

	private final View view;

	ToolOptionsTests(View view) {
		this.view = view;
	}

	@Test
	void directResultIsTheAnswerAndOtherResultsAreKept() {
		provider.call("direct", "{\"fail\":false}", "text", "{}");
		provider.app(Tools.class).run((context) -> {
			ChatResult result = run(context);
			assertThat(result.status()).isEqualTo(Status.COMPLETED);
			assertThat(result.text()).isEqualTo("Ticket 7");
			assertThat(result.toolResults()).extracting(ToolResult::content).containsExactly("Ticket 7", "Part[id=1]");
			assertThat(result.messages()).last().isEqualTo(Message.assistant("Ticket 7"));
			assertThat(provider.requests()).hasSize(1);
		});
	}

	@Test
	void failedDirectCallGoesBackToTheModel() {
		provider.call("direct", "{\"fail\":true}").answer("It failed.");
		provider.app(Tools.class).run((context) -> assertThat(run(context).text()).isEqualTo("It failed."));
	}

	@Test
	void withheldResultReachesOnlyTheCaller() {
		provider.call("withheld", "{}").answer("Done.");
		provider.app(Tools.class).run((context) -> {
			assertThat(run(context).toolResults().get(0).value()).isEqualTo("pin 1234");
			assertThat(provider.results()).containsExactly("Done.");
		});
	}

	@Test
	void unkeptCallIsSeenByItsOwnRunAlone() {
		provider.call("fleeting", "{}", "text", "{}").answer("One.").answer("Two.");
		provider.app(Tools.class).run((context) -> {
			ChatResult first = this.view.run(request(context).conversation("c"));
			assertThat(provider.results()).containsExactly("12:00", "Part[id=1]");
			assertThat(first.messages().toString()).doesNotContain("fleeting", "12:00");
			this.view.run(request(context).conversation("c"));
			assertThat(provider.results()).containsExactly("Part[id=1]");
			assertThat(provider.request(2).get("messages").toString()).doesNotContain("fleeting");
		});
	}

	@Test
	void longResultIsCutBetweenCharactersForTheModelAlone() {
		provider.call("smiles", "{}").answer("Many.");
		provider.app(Tools.class).withPropertyValues("toolcall.tools.max-result-size=1KB").run((context) -> {
			assertThat(run(context).toolResults().get(0).value()).isEqualTo("\uD83D\uDE00".repeat(1000));
			String sent = provider.results().get(0);
			assertThat(sent).matches("(\uD83D\uDE00)+\n\\[Truncated.*");
			assertThat(sent.getBytes(StandardCharsets.UTF_8).length).isLessThanOrEqualTo(1024);
		});
	}

	@Test
	void onlyIdempotentToolsAreRetriedAndUnderOneKey() {
		provider.call("flaky", "{}", "fragile", "{}", "firm", "{}", "slowOnce", "{}").answer("So.");
		provider.app(Retried.class).run((context) -> {
			assertThat(run(context).toolResults()).extracting(ToolResult::success)
				.containsExactly(true, false, false, true);
			Retried tools = context.getBean(Retried.class);
			assertThat(tools.runs).containsExactlyInAnyOrder("flaky", "flaky", "flaky", "fragile", "firm");
			assertThat(tools.keys).hasSize(3);
		});
	}

	@Test
	void sequentialCallOverlapsNoOther() {
		provider.call("loose", "{}", "alone", "{}", "alone", "{}", "loose", "{}").answer("So.");
		provider.app(Ordered.class).run((context) -> {
			run(context);
			assertThat(context.getBean(Ordered.class).log).containsExactly("+loose", "-loose", "+alone", "-alone",
					"+alone", "-alone", "+loose", "-loose");
		});
	}

	@Test
	void parallelCanBeSwitchedOff() {
		provider.call("loose", "{}", "loose", "{}", "loose", "{}").answer("So.");
		provider.app(Ordered.class).withPropertyValues("toolcall.tools.parallel=false").run((context) -> {
			run(context);
			assertThat(context.getBean(Ordered.class).log).containsExactly("+loose", "-loose", "+loose", "-loose",
					"+loose", "-loose");
		});
	}

	@Test
	void concurrencyOfBlockingToolsIsBounded() {
		provider.call("busy", "{}", "busy", "{}", "busy", "{}", "busy", "{}", "busy", "{}", "busy", "{}").answer("So.");
		provider.app(Ordered.class).withPropertyValues("toolcall.tools.max-concurrency=2").run((context) -> {
			assertThat(run(context).toolResults()).allMatch(ToolResult::success).hasSize(6);
			assertThat(context.getBean(Ordered.class).peak).hasValue(2);
		});
	}

	@Test
	void overridesApplyWhateverTheCaseOfTheName() {
		provider.call("text", "{}", "withheld", "{}");
		provider.app(Tools.class)
			.withPropertyValues("toolcall.tools.overrides.TEXT.description=Changed",
					"toolcall.tools.overrides.text.approval=true", "toolcall.tools.overrides.withHeld.enabled=false")
			.run((context) -> {
				ChatResult result = run(context);
				assertThat(provider.request(0).toString()).contains("Changed").doesNotContain("withheld");
				assertThat(result.pendingCalls()).singleElement().extracting("name").isEqualTo("text");
				assertThat(result.toolResults().get(0).error().type()).isEqualTo(Type.FUNCTION_NOT_FOUND);
			});
	}

	@Test
	void interceptorsWrapCallsInOrderAndMayAnswerThem() {
		provider.call("withheld", "{}", "text", "{}").answer("So.");
		provider.app(Tools.class, Interceptors.class).run((context) -> {
			assertThat(run(context).toolResults()).extracting(ToolResult::value)
				.containsExactly("outer(cached)", "outer(Part[id=1])");
		});
	}

	private ChatResult run(BeanFactory context) {
		return this.view.run(request(context));
	}

	private static ChatRequest request(BeanFactory context) {
		return context.getBean(ChatOrchestrator.class).request().user("Go");
	}

	record Part(int id) {
	}

	static class Tools {

		@Tool(description = "Direct", returnDirect = true)
		String direct(boolean fail) {
			if (fail) {
				throw new ToolException("No");
			}
			return "Ticket 7";
		}

		@Tool(description = "Text", format = ResultFormat.TEXT)
		Part text() {
			return new Part(1);
		}

		@Tool(description = "Withheld", sendResult = false)
		String withheld() {
			return "pin 1234";
		}

		@Tool(description = "Fleeting", keepCall = false)
		String fleeting() {
			return "12:00";
		}

		@Tool("Smiles")
		String smiles() {
			return "\uD83D\uDE00".repeat(1000);
		}

	}

	static class Retried {

		final List<String> runs = new CopyOnWriteArrayList<>();

		final Set<String> keys = ConcurrentHashMap.newKeySet();

		private final AtomicInteger flaky = new AtomicInteger();

		private final AtomicInteger slow = new AtomicInteger();

		@Tool(description = "Works the third time", idempotent = true)
		String flaky(ToolContext context) {
			note("flaky", context);
			if (this.flaky.incrementAndGet() < 3) {
				throw new IllegalStateException("Not yet");
			}
			return "ok";
		}

		@Tool("Fails")
		String fragile(ToolContext context) {
			note("fragile", context);
			throw new IllegalStateException("Broken");
		}

		@Tool(description = "Says no", idempotent = true)
		String firm(ToolContext context) {
			note("firm", context);
			throw new ToolException("No");
		}

		@Tool(description = "Hangs once", idempotent = true, timeout = "500ms")
		Mono<String> slowOnce() {
			return (this.slow.incrementAndGet() == 1) ? Mono.never() : Mono.just("ok");
		}

		private void note(String name, ToolContext context) {
			this.runs.add(name);
			this.keys.add(context.idempotencyKey());
		}

	}

	static class Ordered {

		final List<String> log = new CopyOnWriteArrayList<>();

		final AtomicInteger peak = new AtomicInteger();

		private final AtomicInteger active = new AtomicInteger();

		private final CountDownLatch pair = new CountDownLatch(2);

		@Tool("Loose")
		Mono<Long> loose() {
			return work("loose");
		}

		@Tool(description = "Alone", sequential = true)
		Mono<Long> alone() {
			return work("alone");
		}

		@Tool("Busy")
		void busy() throws InterruptedException {
			this.peak.accumulateAndGet(this.active.incrementAndGet(), Math::max);
			this.pair.countDown();
			Gate.await(this.pair);
			work("busy").block();
			this.active.decrementAndGet();
		}

		private Mono<Long> work(String name) {
			this.log.add("+" + name);
			return Mono.delay(Duration.ofMillis(20)).doOnNext((tick) -> this.log.add("-" + name));
		}

	}

	static class Interceptors {

		@Bean
		@Order(2)
		ToolInterceptor cache() {
			return (call, next) -> call.name().equals("withheld") ? Mono.just(call.succeed("cached")) : next;
		}

		@Bean
		@Order(1)
		ToolInterceptor outer() {
			return (call, next) -> next.map((result) -> call.succeed("outer(" + result.value() + ")"));
		}

	}

}
