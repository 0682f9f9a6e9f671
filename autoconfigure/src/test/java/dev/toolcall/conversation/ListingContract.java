package dev.toolcall.conversation;

import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;

import dev.toolcall.chat.ChatException.Reason;
import dev.toolcall.chat.ChatOrchestrator;
import dev.toolcall.conversation.ConversationStore.Entry;
import dev.toolcall.conversation.ConversationStore.Lease;
import dev.toolcall.conversation.ConversationStore.ListQuery;
import dev.toolcall.conversation.ConversationStore.Owned;
import dev.toolcall.model.Message;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

import static dev.toolcall.conversation.JdbcContract.lease;
import static dev.toolcall.support.Failures.failsWith;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.within;

/**
 * How every store lists a caller's conversations.
 */
abstract class ListingContract extends ContractSupport {

	private static final Entry HI = new Entry(1, "{\"step\":\"message\",\"role\":\"user\",\"text\":\"Hi\"}", null);

	/** Longer than any index holds. */
	private final String ann = this.id + "é".repeat(600) + "ann";

	@BeforeEach
	void signIn() {
		this.caller.set(this.ann);
	}

	@Test
	void pagesThroughTheCallersOwnTheLatestFirst() {
		this.model.answer("Again");
		node((chat) -> {
			List.of("a", "😀", "c", "d", "e").forEach((name) -> add(chat, name, Message.user("About " + name)));
			for (String other : new String[] { this.ann + " ", this.ann.replace("ann", "Ann"), null }) {
				this.caller.set(other);
				add(chat, "other" + String.valueOf(other).hashCode(), Message.user("Mine"));
				assertThat(all(chat, 9)).hasSize((other != null) ? 1 : 0);
			}
			this.caller.set(this.ann);
			chat.request().conversation(this.id + "a").user("More").call();
			chat.conversation(this.id + "d").delete();
			for (int limit : List.of(1, 3, 4, 1000)) {
				assertThat(all(chat, limit)).map(ListedConversation::preview)
					.containsExactly("About a", "About e", "About c", "About 😀");
			}
			Listing<ListedConversation> page = chat.conversations(4, null);
			assertThat(page.next()).isNull();
			assertThat(page.items().get(3).id()).isEqualTo(this.id + "😀");
			assertThat(page.items().get(3).time()).isCloseTo(Instant.now(), within(5, ChronoUnit.MINUTES));
		});
	}

	@Test
	void previewIsTheStartOfTheFirstMessageAndNeverAnInstruction() {
		node((chat) -> {
			add(chat, "a", Message.system("Secret"), Message.user("😀".repeat(300)), Message.user("Later"));
			add(chat, "b", Message.system("Secret"));
			assertThat(all(chat, 9)).map(ListedConversation::preview).containsExactly("", "😀".repeat(200));
		});
	}

	@Test
	void callWaitsUntilItIsDecidedOrExpires() {
		String refund = "{\"amount\":5}";
		this.model.callTool("refund", refund).answer("Denied").callTool("refund", refund);
		node((chat) -> {
			String pending = say(chat, "Refund").call().pendingCalls().get(0).id();
			assertThat(all(chat, 9)).map(ListedConversation::waiting).containsExactly(true);
			chat.request().deny(pending, "No").call();
			assertThat(all(chat, 9)).map(ListedConversation::waiting).containsExactly(false);
		});
		node((chat) -> {
			assertThat(say(chat, "Again").call().pendingCalls()).hasSize(1);
			soon().until(() -> !all(chat, 9).get(0).waiting());
		}, "toolcall.conversations.approval-expiry=300ms");
	}

	@Test
	void conversationWithNoMessageIsNotListed() {
		ConversationStore store = store();
		store.acquire(lease(this.id + "held"), this.ann);
		store.acquire(new Lease(this.id + "crashed", JdbcContract.token(), Duration.ZERO), this.ann);
		node(app(store), (chat) -> {
			failsWith(Reason.CONFIGURATION, () -> say(chat, "Hi").tools("unknown").call());
			assertThat(all(chat, 9)).isEmpty();
		});
	}

	@Test
	void conversationsThatAreHeldOrContinuedMeanwhileAreNotListedTwice() {
		ConversationStore store = store();
		store.release(begin(store, this.id + "old", HI));
		store.release(begin(store, this.id + "seen", HI));
		List<Lease> held = IntStream.range(0, 3).mapToObj((i) -> begin(store, this.id + i, HI)).toList();
		node(app(store), (chat) -> {
			Listing<ListedConversation> first = chat.conversations(2, null);
			assertThat(first.items()).allMatch((item) -> item.time().isBefore(Instant.now().plusSeconds(60)));
			held.forEach(store::release);
			Listing<ListedConversation> second = chat.conversations(2, first.next());
			add(chat, "seen", Message.user("More"));
			Listing<ListedConversation> third = chat.conversations(2, second.next());
			assertThat(List.of(first, second, third)).flatMap(Listing::items)
				.map((item) -> item.id().substring(this.id.length()))
				.containsExactly("2", "1", "0", "seen", "old");
		});
	}

	@Test
	void reservedIdsAreListedApart() {
		ConversationStore store = store();
		store.release(begin(store, "\u001fweb" + this.id, HI));
		store.release(begin(store, "\u001fWEB" + this.id, HI));
		store.release(begin(store, this.id, HI));
		node(app(store), (chat) -> assertThat(all(chat, 1)).map(ListedConversation::id).containsExactly(this.id));
		assertThat(store.list(new ListQuery(this.ann, "\u001fweb", true, 9, null)).items()).map(Owned::id)
			.containsExactly("\u001fweb" + this.id);
		assertThat(store.list(new ListQuery(this.ann, "%", true, 9, null)).items()).isEmpty();
	}

	@Test
	void conversationOfALaterReleaseDoesNotFailTheList() {
		ConversationStore store = store();
		store.release(begin(store, this.id, new Entry(999, "{\"step\":\"new\"}", null)));
		node(app(store), (chat) -> assertThat(all(chat, 9)).map(ListedConversation::preview).containsExactly(""));
	}

	@Test
	void badLimitOrCursorIsRefusedAndAnothersCursorShowsNothingOfTheirs() {
		node((chat) -> {
			List.of("a", "b").forEach((name) -> add(chat, name, Message.user("Hi")));
			for (int limit : List.of(0, -1, 1001)) {
				assertThatIllegalArgumentException().isThrownBy(() -> chat.conversations(limit, null))
					.withMessageContaining("1000");
			}
			for (String cursor : List.of("x", "' OR 1=1", "_".repeat(40), "A".repeat(40), "A".repeat(100_000))) {
				assertThatIllegalArgumentException().isThrownBy(() -> chat.conversations(1, cursor))
					.withMessageContaining("next()");
			}
			assertThat(chat.conversations(9, "").items()).hasSize(2);
			String cursor = chat.conversations(1, null).next();
			this.caller.set("bob" + this.id);
			assertThat(chat.conversations(9, cursor).items()).isEmpty();
		});
	}

	private Lease begin(ConversationStore store, String id, Entry entry) {
		Lease lease = lease(id);
		store.acquire(lease, this.ann);
		store.append(lease, 0, List.of(entry), null);
		return lease;
	}

	private void add(ChatOrchestrator chat, String name, Message... messages) {
		chat.conversation(this.id + name).add(List.of(messages));
	}

	private static List<ListedConversation> all(ChatOrchestrator chat, int limit) {
		List<ListedConversation> all = new ArrayList<>();
		String cursor = null;
		do {
			Listing<ListedConversation> page = chat.conversations(limit, cursor);
			assertThat(page.items()).hasSizeLessThanOrEqualTo(limit);
			all.addAll(page.items());
			cursor = page.next();
		}
		while (cursor != null);
		return all;
	}

}
