package dev.toolcall.conversation;

import java.time.Duration;
import java.util.List;

import dev.toolcall.chat.ChatException.Reason;
import dev.toolcall.chat.ChatOrchestrator;
import dev.toolcall.model.Message;
import dev.toolcall.support.Apps;
import dev.toolcall.test.ScriptedModel;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.function.ThrowingConsumer;

import static dev.toolcall.support.Failures.failsWith;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

class InMemoryConversationStoreTests extends ConversationContract {

	private final ConversationStore store = new InMemoryConversationStore();

	@Override
	ConversationStore store() {
		return this.store;
	}

	@Test
	void forgetsTheLeastRecentlyContinuedWhenThereAreTooMany() {
		with("memory.max-conversations=2", (chat) -> {
			List.of("a", "b", "a", "c").forEach((id) -> add(chat, id, 1));
			assertThat(List.of("a", "b", "c")).map((id) -> chat.conversation(id).messages().size())
				.containsExactly(2, 0, 1);
		});
	}

	@Test
	void keepsWithinItsSizeAndRefusesWhatCanNeverFit() {
		with("memory.max-size=10KB", (chat) -> {
			add(chat, "a", 6000);
			add(chat, "b", 6000);
			assertThat(chat.conversation("a").messages()).isEmpty();
			assertThat(failsWith(Reason.STORAGE, () -> add(chat, "b", 6000))).hasMessageContaining("memory.max-size");
			assertThat(chat.conversation("b").messages()).hasSize(1);
		});
	}

	@Test
	void forgetsAnIdleConversationAfterItsRetention() {
		with("retention=50ms", (chat) -> {
			add(chat, "a", 1);
			await().atMost(Duration.ofSeconds(60)).until(() -> chat.conversation("a").messages().isEmpty());
		});
	}

	private static void add(ChatOrchestrator chat, String id, int length) {
		chat.conversation(id).add(List.of(Message.user("x".repeat(length))));
	}

	private static void with(String property, ThrowingConsumer<ChatOrchestrator> test) {
		Apps.with(ScriptedModel.create())
			.withPropertyValues("toolcall.conversations." + property)
			.run((context) -> test.accept(context.getBean(ChatOrchestrator.class)));
	}

}
