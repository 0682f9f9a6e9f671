package dev.toolcall.chat;

import java.io.FileInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Supplier;
import java.util.stream.Stream;

import dev.toolcall.support.MockProvider;
import dev.toolcall.support.View;
import dev.toolcall.tool.ApprovalPolicy;
import dev.toolcall.tool.Tool;
import dev.toolcall.tool.ToolFilter;
import dev.toolcall.tool.ToolInterceptor;
import dev.toolcall.tool.ToolResult;
import dev.toolcall.tool.ToolSet;
import jakarta.validation.constraints.Min;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import reactor.blockhound.BlockHound;
import reactor.core.publisher.Mono;
import reactor.core.scheduler.Schedulers;

import org.springframework.beans.factory.BeanFactory;
import org.springframework.context.annotation.Bean;

import static org.assertj.core.api.Assertions.assertThat;

@Tag("blockhound")
class LoopBlockHoundTests {

	@RegisterExtension
	static final MockProvider provider = new MockProvider();

	private static final List<Throwable> blocked = new CopyOnWriteArrayList<>();

	@BeforeAll
	static void install() {
		// Noted, not thrown, since the loop would turn an exception into a result.
		BlockHound.builder()
			.loadIntegrations()
			.blockingMethodCallback((method) -> blocked.add(new Throwable(method.toString())))
			.install();
	}

	@BeforeEach
	void reset() {
		blocked.clear();
	}

	@Test
	void blockHoundIsWatching() {
		onEventLoop(() -> Mono.fromSupplier(LoopBlockHoundTests::block));
		assertThat(blocked).isNotEmpty();
	}

	@Test
	void nothingBlocksTheEventLoop() {
		provider.app(Tools.class).run(this::runEverything);
	}

	@Test
	void norDoTheApplicationsBlockingExtensions() {
		provider.app(Tools.class, Extensions.class).run(this::runEverything);
	}

	private void runEverything(BeanFactory context) {
		ChatOrchestrator chat = context.getBean(ChatOrchestrator.class);
		provider.call("read", "{\"n\":1}", "read", "{\"n\":0}", "crash", "{}", "hang", "{}", "nope", "{")
			.call("order", "{}");
		ChatResult paused = onEventLoop(() -> chat.request().user("Go").callAsync());
		assertThat(paused.toolResults()).extracting(ToolResult::success)
			.containsExactly(true, false, false, false, false);
		provider.error(503, "Busy").answer("It is ordered.");
		assertThat(onEventLoop(() -> chat.request().approve(paused.pendingCalls().get(0).id()).stream().last()))
			.isInstanceOf(ChatEvent.Completed.class);
		provider.call("submit_result", "{\"name\":\"Jack\"}");
		assertThat(onEventLoop(() -> chat.request().user("Jack").tools().extractAsync(Person.class)).name())
			.isEqualTo("Jack");
		assertThat(onEventLoop(() -> chat.conversation(paused.conversationId()).messagesAsync())).isNotEmpty();
		assertThat(blocked).map((call) -> Stream.of(call.getStackTrace()).limit(60).toList()).isEmpty();
	}

	private static <T> T onEventLoop(Supplier<Mono<T>> work) {
		return Mono.defer(work).subscribeOn(Schedulers.parallel()).block(View.PATIENCE);
	}

	private static int block() {
		try (InputStream file = new FileInputStream("pom.xml")) {
			return file.read(new byte[1]);
		}
		catch (IOException ex) {
			throw new IllegalStateException(ex);
		}
	}

	/**
	 * Someone.
	 *
	 * @param name their name
	 */
	record Person(String name) {
	}

	static class Tools {

		@Tool("Read")
		int read(@Min(1) int n) {
			return block();
		}

		@Tool("Crash")
		Mono<String> crash() {
			return Mono.<String>error(new IllegalStateException("Logged")).publishOn(Schedulers.parallel());
		}

		@Tool(description = "Hang", timeout = "50ms", idempotent = true)
		Mono<String> hang() {
			return Mono.never();
		}

		@Tool(description = "Order", approval = true)
		int order() {
			return block();
		}

	}

	static class Extensions {

		@Bean
		ToolFilter filter() {
			return (tools, run) -> (block() > 0) ? tools : List.of();
		}

		@Bean
		ToolSet set() {
			return () -> (block() > 0) ? List.of() : null;
		}

		@Bean
		ApprovalPolicy policy() {
			return (call) -> block() < 0;
		}

		@Bean
		ToolInterceptor interceptor() {
			return (call, next) -> (block() > 0) ? next.doOnNext((result) -> block()) : null;
		}

	}

}
