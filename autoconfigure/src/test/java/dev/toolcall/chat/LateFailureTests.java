package dev.toolcall.chat;

import java.lang.reflect.Proxy;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Function;
import java.util.stream.Stream;

import ch.qos.logback.classic.Level;
import ch.qos.logback.classic.Logger;
import ch.qos.logback.classic.spi.ILoggingEvent;
import ch.qos.logback.classic.spi.ThrowableProxy;
import ch.qos.logback.core.AppenderBase;
import dev.toolcall.conversation.ConversationStore;
import dev.toolcall.model.ChatModel;
import dev.toolcall.model.ModelEvent;
import dev.toolcall.model.ModelException;
import dev.toolcall.support.Apps;
import dev.toolcall.support.Gate;
import dev.toolcall.support.View;
import dev.toolcall.test.ScriptedModel;
import dev.toolcall.tool.Tool;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Named;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.reactivestreams.Publisher;
import org.slf4j.LoggerFactory;
import reactor.core.Disposable;
import reactor.core.Disposables;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Hooks;
import reactor.core.publisher.Mono;

import org.springframework.boot.test.context.runner.ReactiveWebApplicationContextRunner;
import org.springframework.core.NestedExceptionUtils;
import org.springframework.mock.http.server.reactive.MockServerHttpRequest;
import org.springframework.mock.http.server.reactive.MockServerHttpResponse;
import org.springframework.web.reactive.config.DelegatingWebFluxConfiguration;
import org.springframework.web.server.adapter.WebHttpHandlerBuilder;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

/** A failure that nobody waits for is in the DEBUG log, and Reactor drops nothing. */
class LateFailureTests {

	private final RuntimeException failure = new ModelException(ModelException.Reason.PROVIDER, "Too late");

	private final List<Throwable> dropped = new CopyOnWriteArrayList<>();

	private final List<Throwable> logged = new CopyOnWriteArrayList<>();

	private final Logger logger = (Logger) LoggerFactory.getLogger("dev.toolcall.concurrent.LateFailures");

	@BeforeEach
	void listen() {
		Hooks.onErrorDropped(this.dropped::add);
		AppenderBase<ILoggingEvent> appender = new AppenderBase<>() {

			@Override
			protected void append(ILoggingEvent event) {
				LateFailureTests.this.logged.add(((ThrowableProxy) event.getThrowableProxy()).getThrowable());
			}

		};
		appender.start();
		this.logger.addAppender(appender);
		this.logger.setLevel(Level.DEBUG);
	}

	@AfterEach
	void stopListening() {
		Hooks.resetOnErrorDropped();
		this.logger.detachAndStopAllAppenders();
		this.logger.setLevel(null);
	}

	@ParameterizedTest
	@MethodSource("runs")
	void runThatFailsAsItIsCancelled(Function<ChatOrchestrator, Publisher<?>> run) {
		CompletableFuture<ModelEvent> reply = new CompletableFuture<>();
		Disposable.Swap running = Disposables.swap();
		ChatInterceptor cancelsAtTheFailure = new ChatInterceptor() {

			@Override
			public Flux<ChatEvent> aroundRun(RunInfo info, Flux<ChatEvent> next) {
				return next.doOnError((ex) -> running.dispose());
			}

		};
		Apps.with(giving(reply)).withBean(ChatInterceptor.class, () -> cancelsAtTheFailure).run((context) -> {
			running.update(subscribe(run.apply(context.getBean(ChatOrchestrator.class))));
			reply.completeExceptionally(this.failure);
			assertOnlyLogged();
		});
	}

	@ParameterizedTest
	@MethodSource("runs")
	void modelThatFailsAfterTheCancellation(Function<ChatOrchestrator, Publisher<?>> run) {
		CompletableFuture<ModelEvent> reply = new CompletableFuture<>();
		Apps.with(giving(reply)).run((context) -> {
			Disposable running = subscribe(run.apply(context.getBean(ChatOrchestrator.class)));
			await().atMost(View.PATIENCE).until(() -> reply.getNumberOfDependents() > 0);
			running.dispose();
			reply.completeExceptionally(this.failure);
			assertOnlyLogged();
		});
	}

	@ParameterizedTest
	@MethodSource({ "runs", "storeWork" })
	void storeThatFailsAfterTheCancellation(Function<ChatOrchestrator, Publisher<?>> work) {
		Gate gate = new Gate();
		Apps.with(ScriptedModel.create()).withBean(ConversationStore.class, () -> failingAfter(gate)).run((context) -> {
			Disposable running = subscribe(work.apply(context.getBean(ChatOrchestrator.class)));
			gate.awaitEntry();
			running.dispose();
			gate.open();
			assertOnlyLogged();
		});
	}

	@Test
	void storeThatFailsAfterTheBrowserHasGone() {
		Gate gate = new Gate();
		new ReactiveWebApplicationContextRunner().withConfiguration(Apps.configurations())
			.withUserConfiguration(DelegatingWebFluxConfiguration.class)
			.withPropertyValues("toolcall.base-url=http://127.0.0.1:9/v1", "toolcall.model=test-model",
					"toolcall.web.path=/chat")
			.withBean(ChatModel.class, ScriptedModel::create)
			.withBean(ConversationStore.class, () -> failingAfter(gate))
			.run((context) -> {
				Disposable running = subscribe(WebHttpHandlerBuilder.applicationContext(context)
					.build()
					.handle(MockServerHttpRequest.get("/chat/c").build(), new MockServerHttpResponse()));
				gate.awaitEntry();
				running.dispose();
				gate.open();
				assertOnlyLogged();
			});
	}

	@Test
	void toolThatFailsAfterItsTimeOut() {
		CompletableFuture<String> result = new CompletableFuture<>();
		Object tools = new Object() {

			@Tool(description = "Take long", timeout = "200ms")
			public Mono<String> slow() {
				return Mono.fromFuture(result, true);
			}

		};
		Apps.with(ScriptedModel.create().callTool("slow", "{}").answer("It took too long")).run((context) -> {
			context.getBean(ChatOrchestrator.class).request().withTools(tools).user("Go").call();
			result.completeExceptionally(this.failure);
			assertOnlyLogged();
		});
	}

	static Stream<Named<Function<ChatOrchestrator, Publisher<?>>>> runs() {
		return Stream.of(Named.of("callAsync", (chat) -> request(chat).callAsync()),
				Named.of("stream", (chat) -> request(chat).stream()),
				Named.of("extractAsync", (chat) -> request(chat).extractAsync(Integer.class)));
	}

	static Stream<Named<Function<ChatOrchestrator, Publisher<?>>>> storeWork() {
		return Stream.of(Named.of("messagesAsync", (chat) -> chat.conversation("c").messagesAsync()),
				Named.of("deleteAsync", (chat) -> chat.conversation("c").deleteAsync()));
	}

	private static ChatRequest request(ChatOrchestrator chat) {
		return chat.request().conversation("c").user("Hello");
	}

	private static ChatModel giving(CompletableFuture<ModelEvent> reply) {
		return (request) -> Mono.fromFuture(reply, true).flux();
	}

	private static Disposable subscribe(Publisher<?> work) {
		return Flux.from(work).subscribe(null, (ex) -> {
		});
	}

	private ConversationStore failingAfter(Gate gate) {
		return (ConversationStore) Proxy.newProxyInstance(getClass().getClassLoader(),
				new Class<?>[] { ConversationStore.class }, (store, method, arguments) -> switch (method.getName()) {
					case "find", "acquire" -> {
						gate.pass();
						throw this.failure;
					}
					case "blocking" -> true;
					case "hashCode" -> 1;
					case "equals" -> store == arguments[0];
					default -> null;
				});
	}

	private void assertOnlyLogged() {
		await().pollInterval(Duration.ofMillis(5))
			.atMost(View.PATIENCE)
			.untilAsserted(() -> assertThat(Stream.concat(this.dropped.stream(), this.logged.stream()))
				.anyMatch(this::isTheFailure));
		assertThat(this.dropped).noneMatch(this::isTheFailure);
	}

	private boolean isTheFailure(Throwable thrown) {
		return NestedExceptionUtils.getMostSpecificCause(thrown) == this.failure;
	}

}
