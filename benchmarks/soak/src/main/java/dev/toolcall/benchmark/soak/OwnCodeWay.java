package dev.toolcall.benchmark.soak;

import java.time.Duration;
import java.util.List;
import java.util.Objects;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

import dev.toolcall.benchmark.harness.Fault;
import dev.toolcall.benchmark.harness.Script;
import dev.toolcall.benchmark.harness.SoakPart;
import dev.toolcall.benchmark.harness.ToolBox;
import dev.toolcall.chat.ChatEvent;
import dev.toolcall.chat.ChatException;
import dev.toolcall.chat.ChatOrchestrator;
import dev.toolcall.chat.ChatRequest;
import dev.toolcall.chat.ChatResult;
import dev.toolcall.chat.Conversation;
import dev.toolcall.model.Media;
import dev.toolcall.model.Message;
import org.jspecify.annotations.Nullable;
import reactor.core.Disposable;
import reactor.core.publisher.Mono;

/** Calls the orchestrator, as an application's own code does. */
record OwnCodeWay(ChatOrchestrator orchestrator, Tally tally) implements WayIn {

	private static final List<String> MODELS = List.of("chat-completions", "responses", "anthropic");

	private static final String USUAL = "usual-";

	private static final String LONG = "long-";

	private static final int LONG_HISTORY = 100;

	@Override
	public void call(Script script, @Nullable Duration patience, Random random) {
		boolean stored = random.nextInt(4) == 0;
		Mono<String> run = request(script, random, stored).flatMap((request) -> answer(request, script));
		// Reactor's timeout operator would drop errors of its own accord.
		CompletableFuture<Object> outcome = new CompletableFuture<>();
		Disposable running = run.subscribe(outcome::complete, outcome::complete);
		Object end = outcome
			.completeOnTimeout(running, Objects.requireNonNullElse(patience, LONGEST_RUN).toNanos(),
					TimeUnit.NANOSECONDS)
			.join();
		if (end instanceof Disposable) {
			running.dispose();
			this.tally.add(patience != null, SoakPart.RUN_CANCELLED, script, "no end");
		}
		else if (end instanceof ChatException ex) {
			// The caller's last run may have been cancelled only a moment ago.
			if (!stored || ex.reason() != ChatException.Reason.CONVERSATION_BUSY) {
				this.tally.add(!script.fault().survivable(), SoakPart.RUN_FAILED, script, ex);
			}
		}
		else {
			this.tally.addAnswer(SoakPart.RUN_ANSWERED, script, end);
		}
	}

	private Mono<ChatRequest> request(Script script, Random random, boolean stored) {
		ChatRequest request = this.orchestrator.request()
			.tools(IntStream.range(0, script.tools()).mapToObj(ToolBox::name).toArray(String[]::new));
		if (script.fault() != Fault.OUTAGE && random.nextBoolean()) {
			request = request.namedModel(MODELS.get(random.nextInt(MODELS.size())));
		}
		if (script.fault() != Fault.OVERFLOW) {
			return Mono.just(stored ? request.conversation(USUAL + script.variant()) : request);
		}
		if (!stored) {
			return Mono.just(request.messages(longHistory(script, random)));
		}
		Conversation conversation = this.orchestrator.conversation(LONG + script.variant());
		return conversation.deleteAsync()
			.then(conversation.addAsync(longHistory(script, random)))
			.thenReturn(request.conversation(conversation.id()));
	}

	/**
	 * Each is new, since one that is known to be too long is fitted before it is sent.
	 */
	private static List<Message> longHistory(Script script, Random random) {
		String mark = random.nextLong() + ". ";
		List<String> texts = script.withSize(script.tools(), LONG_HISTORY).earlierMessages();
		return IntStream.range(0, texts.size())
			.mapToObj((i) -> (i % 2 == 0) ? Message.user(mark + texts.get(i)) : Message.assistant(texts.get(i)))
			.toList();
	}

	private static Mono<String> answer(ChatRequest request, Script script) {
		ChatRequest asking = request.user(script.question(), Attachments.of(script).toArray(Media[]::new));
		return script.streamed() ? asking.stream()
			.ofType(ChatEvent.TextDelta.class)
			.map(ChatEvent.TextDelta::text)
			.collect(Collectors.joining()) : asking.callAsync().map(ChatResult::text);
	}

	@Override
	public boolean forget(int variant) {
		return Stream.of(USUAL, LONG)
			.allMatch((kind) -> this.orchestrator.conversation(kind + variant)
				.deleteAsync()
				.onErrorComplete()
				.block() != null);
	}

}
