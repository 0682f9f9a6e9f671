package dev.toolcall.web;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Function;
import java.util.stream.Collectors;

import dev.toolcall.model.ChatModel;
import dev.toolcall.model.ModelEvent;
import dev.toolcall.support.Apps;
import dev.toolcall.support.Gate;
import dev.toolcall.support.View;
import org.junit.jupiter.api.Test;
import org.reactivestreams.Publisher;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;

import org.springframework.boot.test.context.runner.ReactiveWebApplicationContextRunner;
import org.springframework.core.io.buffer.DataBuffer;
import org.springframework.http.MediaType;
import org.springframework.http.server.reactive.ServerHttpResponse;
import org.springframework.http.server.reactive.ServerHttpResponseDecorator;
import org.springframework.mock.http.server.reactive.MockServerHttpRequest;
import org.springframework.mock.http.server.reactive.MockServerHttpResponse;
import org.springframework.web.reactive.config.DelegatingWebFluxConfiguration;
import org.springframework.web.server.adapter.WebHttpHandlerBuilder;

import static org.assertj.core.api.Assertions.assertThat;

/** The moments at which a response begins are too short to hit with a socket. */
class EarlyHangUpTests {

	private static final String POSTING = """
			{"id": "c", "message": {"id": "m", "role": "user", "parts": [{"type": "text", "text": "Hello"}]}}""";

	@Test
	void runStopsIfTheBrowserGoesDuringTheFirstChunk() {
		assertRunStops((chunks) -> chunks.next().then());
	}

	@Test
	void runStopsIfItsStreamIsNotWrittenAndALateWriterIsToldSo() {
		AtomicReference<Flux<DataBuffer>> unwritten = new AtomicReference<>();
		assertRunStops((chunks) -> {
			unwritten.set(chunks);
			return Mono.error(new IOException("Broken pipe"));
		});
		assertThat(unwritten.get()
			.map((chunk) -> chunk.toString(StandardCharsets.UTF_8))
			.collect(Collectors.joining())
			.block(View.PATIENCE)).containsSubsequence("Well", "\"type\":\"error\"", "not available", "[DONE]");
	}

	private static void assertRunStops(Function<Flux<DataBuffer>, Mono<Void>> writing) {
		CountDownLatch stopped = new CountDownLatch(1);
		ChatModel neverEnds = (request) -> Flux.<ModelEvent>never()
			.startWith(new ModelEvent.TextDelta("Well"))
			.doOnCancel(stopped::countDown);
		ServerHttpResponse response = new ServerHttpResponseDecorator(new MockServerHttpResponse()) {

			@Override
			public Mono<Void> writeAndFlushWith(Publisher<? extends Publisher<? extends DataBuffer>> chunks) {
				return writing.apply(Flux.concat(chunks));
			}

		};
		new ReactiveWebApplicationContextRunner().withConfiguration(Apps.configurations())
			.withUserConfiguration(DelegatingWebFluxConfiguration.class)
			.withPropertyValues("toolcall.base-url=http://127.0.0.1:9/v1", "toolcall.model=test-model",
					"toolcall.web.path=/chat")
			.withBean(ChatModel.class, () -> neverEnds)
			.run((context) -> {
				WebHttpHandlerBuilder.applicationContext(context)
					.build()
					.handle(MockServerHttpRequest.post("/chat").contentType(MediaType.APPLICATION_JSON).body(POSTING),
							response)
					.onErrorComplete()
					.subscribe();
				Gate.await(stopped);
			});
	}

}
