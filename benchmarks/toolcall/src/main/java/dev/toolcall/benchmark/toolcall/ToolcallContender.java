package dev.toolcall.benchmark.toolcall;

import java.util.ArrayList;
import java.util.List;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;

import dev.toolcall.benchmark.harness.Contender;
import dev.toolcall.benchmark.harness.Conversation;
import dev.toolcall.benchmark.harness.Mode;
import dev.toolcall.benchmark.harness.Script;
import dev.toolcall.chat.ChatEvent;
import dev.toolcall.chat.ChatOrchestrator;
import dev.toolcall.chat.ChatRequest;
import dev.toolcall.chat.ChatResult;
import dev.toolcall.model.Message;
import reactor.core.publisher.Mono;

/** Runs scripts through the orchestrator. */
record ToolcallContender(ChatOrchestrator orchestrator, Mode mode) implements Contender {

	@Override
	public Conversation prepare(Script script) {
		String question = script.question();
		List<String> earlier = script.earlierMessages();
		return () -> {
			ChatRequest request = this.orchestrator.request();
			if (!earlier.isEmpty()) {
				request = request.messages(messages(earlier));
			}
			if (this.mode == Mode.BLOCKING_STORED) {
				request = request.conversation(UUID.randomUUID().toString());
			}
			request = request.user(question);
			return (this.mode.blocks() && !script.streamed()) ? CompletableFuture.completedFuture(request.call().text())
					: answer(request, script).toFuture();
		};
	}

	private static Mono<String> answer(ChatRequest request, Script script) {
		if (!script.streamed()) {
			return request.callAsync().map(ChatResult::text);
		}
		return request.stream().collect(StringBuilder::new, (text, event) -> {
			if (event instanceof ChatEvent.TextDelta delta) {
				text.append(delta.text());
			}
		}).map(StringBuilder::toString);
	}

	// New for each conversation: a message remembers its
	// encoding, which would flatter us.
	private static List<Message> messages(List<String> texts) {
		List<Message> messages = new ArrayList<>(texts.size());
		for (String text : texts) {
			messages.add((messages.size() % 2 == 0) ? Message.user(text) : Message.assistant(text));
		}
		return messages;
	}

}
