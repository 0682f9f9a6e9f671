package dev.toolcall.tool;

import java.util.concurrent.CyclicBarrier;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;

import dev.toolcall.chat.ChatOrchestrator;
import dev.toolcall.chat.ChatResult;
import dev.toolcall.support.MockProvider;
import dev.toolcall.support.View;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import reactor.core.publisher.Mono;

import org.springframework.boot.test.context.runner.ApplicationContextRunner;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Scope;
import org.springframework.context.annotation.ScopedProxyMode;
import org.springframework.mock.web.MockHttpServletRequest;
import org.springframework.web.context.request.RequestContextHolder;
import org.springframework.web.context.request.RequestScope;
import org.springframework.web.context.request.ServletRequestAttributes;

import static org.assertj.core.api.Assertions.assertThat;

class CallerRequestTests {

	@RegisterExtension
	static final MockProvider provider = new MockProvider();

	private final ServletRequestAttributes request = new ServletRequestAttributes(new MockHttpServletRequest());

	@AfterEach
	void leaveTheRequest() {
		RequestContextHolder.resetRequestAttributes();
	}

	@Test
	void aRequestScopedBeanCanFirstBeUsedAfterTheControllerHasReturned() {
		provider.call("count", "{}").call("count", "{}").answer("So.");
		app(1).run((context) -> {
			RequestContextHolder.setRequestAttributes(this.request);
			Mono<ChatResult> run = context.getBean(ChatOrchestrator.class).request().user("Go").callAsync();
			RequestContextHolder.resetRequestAttributes();
			this.request.requestCompleted();
			assertThat(run.block(View.PATIENCE).toolResults()).map(ToolResult::content).containsExactly("1", "2");
		});
	}

	@Test
	void parallelCallsShareOneRequestScopedBeanWithTheirCaller() {
		provider.call("count", "{}", "count", "{}").answer("So.");
		app(2).run((context) -> {
			RequestContextHolder.setRequestAttributes(this.request);
			ChatResult result = context.getBean(ChatOrchestrator.class).request().user("Go").call();
			assertThat(result.toolResults()).map(ToolResult::content).containsExactlyInAnyOrder("1", "2");
			assertThat(context.getBean(Counter.class).count()).isEqualTo(3);
		});
	}

	private static ApplicationContextRunner app(int creatingAtOnce) {
		return provider.app(Scoped.class)
			.withBean(CyclicBarrier.class, () -> new CyclicBarrier(creatingAtOnce))
			.withInitializer((context) -> context.getBeanFactory().registerScope("request", new RequestScope()));
	}

	static class Scoped {

		@Bean
		@Scope(scopeName = "request", proxyMode = ScopedProxyMode.TARGET_CLASS)
		Counter counter(CyclicBarrier creating) throws Exception {
			creating.await(View.PATIENCE.toSeconds(), TimeUnit.SECONDS);
			return new Counter();
		}

	}

	static class Counter {

		private final AtomicInteger calls = new AtomicInteger();

		@Tool("Count")
		int count() {
			return this.calls.incrementAndGet();
		}

	}

}
