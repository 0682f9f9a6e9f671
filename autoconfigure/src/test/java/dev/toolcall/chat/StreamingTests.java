package dev.toolcall.chat;

import java.time.Duration;
import java.util.List;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;

import dev.toolcall.chat.ChatException.Reason;
import dev.toolcall.model.ChatModel;
import dev.toolcall.model.Message;
import dev.toolcall.model.ModelEvent;
import dev.toolcall.model.ModelReply;
import dev.toolcall.model.ToolCall;
import dev.toolcall.model.Usage;
import dev.toolcall.support.Gate;
import dev.toolcall.support.View;
import dev.toolcall.test.ScriptedModel;
import dev.toolcall.tool.ToolFunction;
import dev.toolcall.tool.ToolRegistry;
import org.junit.jupiter.api.Test;
import reactor.core.Disposable;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;
import reactor.core.scheduler.Schedulers;
import reactor.test.StepVerifier;
import tools.jackson.databind.json.JsonMapper;

import static dev.toolcall.support.Failures.failsWith;
import static dev.toolcall.test.ScriptedModel.call;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;

class StreamingTests {

	private final Gate gate = new Gate();

	private final AtomicInteger quick = new AtomicInteger();

	@Test
	void eventsTellTheRunInOrder() {
		ScriptedModel model = ScriptedModel.create().callTool("quick", "{ }").usage(3, 4).answer("All done");
		List<ChatEvent> events = request(model).stream().collectList().block(View.PATIENCE);
		assertThat(events).extracting(ChatEvent::type)
			.containsExactly("ToolCallStarted", "ToolArgumentsDelta", "TurnFinished", "ToolFinished", "TextDelta",
					"TextDelta", "TurnFinished", "Completed");
		assertThat(events.get(2)).isEqualTo(new ChatEvent.TurnFinished(1, new Usage(3, 4, 0, 0)));
	}

	@Test
	void replyThatCameWholeIsStillStreamed() {
		AtomicInteger turn = new AtomicInteger();
		ChatModel model = (request) -> Flux.just(new ModelEvent.Finished(ModelReply.of((turn.incrementAndGet() == 1)
				? Message.assistant("", List.of(new ToolCall("a", "quick", "{}")), null) : Message.assistant("Whole"),
				Usage.NONE)));
		assertThat(request(model).stream().collectList().block(View.PATIENCE)).containsSubsequence(
				new ChatEvent.ToolCallStarted("a", "quick"), new ChatEvent.ToolArgumentsDelta("a", "{}"),
				new ChatEvent.TextDelta("Whole"));
	}

	@Test
	void resultIsAnnouncedWhileAnEarlierCallStillRuns() {
		ScriptedModel model = ScriptedModel.create().callTools(call("slow", "{}"), call("quick", "{}")).answer("Both");
		StepVerifier.create(request(model).stream().ofType(ChatEvent.ToolFinished.class).map((e) -> e.result().name()))
			.expectNext("quick")
			.then(this.gate::open)
			.expectNext("slow")
			.expectComplete()
			.verify(View.PATIENCE);
	}

	@Test
	void slowSubscriberSlowsTheRead() {
		AtomicLong read = new AtomicLong();
		ChatModel endless = (request) -> Flux
			.generate((sink) -> sink.next(new ModelEvent.TextDelta("t" + read.incrementAndGet())));
		StepVerifier.create(request(endless).stream(), 3).expectNextCount(3).thenCancel().verify(View.PATIENCE);
		assertThat(read).hasValue(3);
	}

	@Test
	void callWaitsForASubscriberThatIsStillBusyWithItsTurn() {
		StepVerifier.create(request(ScriptedModel.create().callTool("quick", "{}").answer("Done")).stream(), 3)
			.expectNextCount(2)
			.expectNextMatches(ChatEvent.TurnFinished.class::isInstance)
			.expectNoEvent(Duration.ofMillis(200))
			.then(() -> assertThat(this.quick).hasValue(0))
			.thenRequest(1)
			.expectNextMatches(ChatEvent.ToolFinished.class::isInstance)
			.thenCancel()
			.verify(View.PATIENCE);
	}

	@Test
	void cancellingInterruptsToolsAndStartsNothingMore() throws InterruptedException {
		ScriptedModel model = ScriptedModel.create().callTools(call("slow", "{}"), call("after", "{}")).answer("Back");
		ChatRequest request = request(model).conversation("c");
		Disposable run = request.stream().subscribe();
		this.gate.awaitEntry();
		run.dispose();
		this.gate.awaitInterrupt();
		request.call();
		assertThat(this.quick).hasValue(0);
		assertThat(model.toolResults()).satisfiesExactly((slow) -> assertThat(slow).contains("outcome_unknown"),
				(after) -> assertThat(after).contains("not run"));
		model.verify();
	}

	@Test
	void cancellingReachesTheModel() throws InterruptedException {
		CountDownLatch cancelled = new CountDownLatch(1);
		ChatModel model = (request) -> Flux.<ModelEvent>just(new ModelEvent.TextDelta("a"))
			.concatWith(Flux.never())
			.doOnCancel(cancelled::countDown);
		assertThat(request(model).stream().blockFirst(View.PATIENCE)).isEqualTo(new ChatEvent.TextDelta("a"));
		Gate.await(cancelled);
	}

	@Test
	void interruptingTheCallerStopsTheRun() throws InterruptedException {
		ChatRequest request = request(ScriptedModel.create().callTool("slow", "{}"));
		CountDownLatch stopped = new CountDownLatch(1);
		Thread caller = new Thread(() -> {
			failsWith(Reason.CANCELLED, request::call);
			stopped.countDown();
		});
		caller.start();
		this.gate.awaitEntry();
		caller.interrupt();
		this.gate.awaitInterrupt();
		Gate.await(stopped);
	}

	@Test
	void waitingOnAnEventLoopIsRefusedBeforeAnythingStarts() {
		ScriptedModel model = ScriptedModel.create().answer("Never");
		assertThatIllegalStateException()
			.isThrownBy(() -> Mono.fromCallable(request(model)::call).subscribeOn(Schedulers.parallel()).block())
			.withMessageContaining("callAsync()");
		assertThat(model.requests()).isEmpty();
	}

	@Test
	void eventsAsJsonHaveATypeAndNoWithheldValue() {
		ScriptedModel model = ScriptedModel.create().callTool("secret", "{}").answer("Hi");
		List<String> json = request(model).stream().map(JsonMapper.shared()::writeValueAsString).collectList().block();
		assertThat(json).allMatch((event) -> event.contains("\"type\":")).noneMatch((event) -> event.contains("1234"));
		assertThat(json).last().asString().contains("\"status\":\"COMPLETED\"", "\"text\":\"Hi\"");
	}

	private ChatRequest request(ChatModel model) {
		ToolRegistry registry = ToolRegistry.create();
		ToolFunction.Builder count = ToolFunction.builder("quick").handler((a, c) -> this.quick.incrementAndGet());
		registry.register(count.build());
		registry.register(ToolFunction.builder("slow").handler((a, c) -> this.gate.pass()).build());
		registry.register(
				ToolFunction.builder("after").sequential(true).handler((a, c) -> this.quick.incrementAndGet()).build());
		registry.register(ToolFunction.builder("secret").sendResult(false).handler((a, c) -> "pin 1234").build());
		return ChatOrchestrator.builder(model, registry).build().request().user("Go");
	}

}
