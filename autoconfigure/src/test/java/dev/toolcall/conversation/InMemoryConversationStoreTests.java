package dev.toolcall.conversation;

import java.time.Duration;
import java.util.List;
import java.util.UUID;
import java.util.stream.Stream;

import dev.toolcall.chat.ChatException.Reason;
import dev.toolcall.chat.ChatOrchestrator;
import dev.toolcall.conversation.ConversationStore.Lease;
import dev.toolcall.model.Message;
import dev.toolcall.support.Apps;
import dev.toolcall.test.ScriptedModel;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.function.ThrowingConsumer;

import org.springframework.util.unit.DataSize;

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

	@Test
	void keepsAllThatRunsHoldAndThenForgetsByLastUseWhateverTheOrderOfRelease() {
		ConversationStore small = new InMemoryConversationStore(3, DataSize.ofMegabytes(1), null);
		List<Lease> leases = Stream.of("a", "b", "c", "d").map((id) -> hold(small, id, Duration.ofHours(1))).toList();
		assertThat(kept(small)).containsExactly("a", "b", "c", "d");
		small.release(leases.get(3));
		assertThat(kept(small)).containsExactly("a", "b", "c");
		small.renew(leases.get(0));
		Stream.of(0, 2, 1).map(leases::get).forEach(small::release);
		hold(small, "d", Duration.ofHours(1));
		assertThat(kept(small)).containsExactly("a", "c", "d");
	}

	@Test
	void forgetsOneWhoseHoldHasLapsedUnlessItIsTakenAgain() {
		ConversationStore small = new InMemoryConversationStore(2, DataSize.ofMegabytes(1), null);
		hold(small, "a", Duration.ZERO);
		Lease lapsed = hold(small, "b", Duration.ZERO);
		hold(small, "a", Duration.ofHours(1));
		hold(small, "c", Duration.ofHours(1));
		hold(small, "d", Duration.ofHours(1));
		assertThat(kept(small)).containsExactly("a", "c", "d");
		assertThat(small.renew(lapsed)).isFalse();
	}

	private static Lease hold(ConversationStore store, String id, Duration duration) {
		Lease lease = new Lease(id, UUID.randomUUID().toString().replace("-", ""), duration);
		assertThat(store.acquire(lease, null)).isNotNull();
		return lease;
	}

	private static List<String> kept(ConversationStore store) {
		return Stream.of("a", "b", "c", "d").filter((id) -> store.find(id) != null).toList();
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
