package dev.toolcall.support;

import java.time.Duration;
import java.util.List;

import dev.toolcall.chat.ChatEvent;
import dev.toolcall.chat.ChatRequest;
import dev.toolcall.chat.ChatResult;

import static org.assertj.core.api.Assertions.assertThat;

/**
 * The three ways to run a request, which must agree.
 */
public enum View {

	CALL, CALL_ASYNC, STREAM;

	public static final Duration PATIENCE = Duration.ofSeconds(60);

	public ChatResult run(ChatRequest request) {
		return switch (this) {
			case CALL -> request.call();
			case CALL_ASYNC -> request.callAsync().block(PATIENCE);
			case STREAM -> check(request.stream().collectList().block(PATIENCE));
		};
	}

	public static <E> List<E> only(Class<E> type, List<ChatEvent> events) {
		return events.stream().filter(type::isInstance).map(type::cast).toList();
	}

	private static ChatResult check(List<ChatEvent> events) {
		ChatResult result = ((ChatEvent.Completed) events.get(events.size() - 1)).result();
		assertThat(only(ChatEvent.Completed.class, events)).hasSize(1);
		assertThat(only(ChatEvent.ToolFinished.class, events)).extracting(ChatEvent.ToolFinished::result)
			.containsExactlyInAnyOrderElementsOf(result.toolResults());
		assertThat(only(ChatEvent.ApprovalRequired.class, events)).extracting(ChatEvent.ApprovalRequired::call)
			.containsExactlyElementsOf(result.pendingCalls());
		assertThat(String.join("",
				only(ChatEvent.TextDelta.class, events).stream().map(ChatEvent.TextDelta::text).toList()))
			.endsWith(result.text());
		return result;
	}

}
