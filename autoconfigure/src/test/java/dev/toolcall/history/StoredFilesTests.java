package dev.toolcall.history;

import java.lang.reflect.Proxy;
import java.net.URI;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Consumer;
import java.util.function.UnaryOperator;

import com.zaxxer.hikari.HikariDataSource;
import dev.toolcall.chat.ChatOrchestrator;
import dev.toolcall.chat.ChatResult;
import dev.toolcall.conversation.CallerResolver;
import dev.toolcall.conversation.ConversationStore;
import dev.toolcall.conversation.ConversationStore.Entry;
import dev.toolcall.conversation.InMemoryConversationStore;
import dev.toolcall.conversation.ListedConversation;
import dev.toolcall.model.Media;
import dev.toolcall.model.Message;
import dev.toolcall.support.Apps;
import dev.toolcall.support.Databases;
import dev.toolcall.support.NeedsMariaDb;
import dev.toolcall.support.Samples;
import dev.toolcall.test.ScriptedModel;
import dev.toolcall.tool.Tool;
import org.junit.jupiter.api.Test;
import reactor.core.publisher.Mono;
import tools.jackson.databind.json.JsonMapper;

import org.springframework.util.ReflectionUtils;
import org.springframework.util.unit.DataSize;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;

class StoredFilesTests {

	private static final Media PHOTO = Samples.png("blå.png");

	private static final Media SCAN = Samples.pdf("scan.pdf", 1_500_000);

	private static final Media LINK = Media.of(URI.create("https://files.example/a.png"), "image/png");

	private final ScriptedModel model = ScriptedModel.create();

	@Test
	void filesOutliveAPauseInMemory() {
		pauseAndContinue(new InMemoryConversationStore());
	}

	@Test
	void filesOutliveAPauseInH2AndPostgres() {
		pauseAndContinue(Databases.h2());
		pauseAndContinue(Databases.postgres());
	}

	@Test
	@NeedsMariaDb
	void filesOutliveAPauseInMariaDb() {
		pauseAndContinue(Databases.mariadb());
	}

	@Test
	void filesOutliveAPauseInAStoreThatRespellsJson() {
		pauseAndContinue(reading((entry) -> new Entry(entry.format(),
				JsonMapper.shared().readTree(entry.json()).toPrettyString(), entry.reference())));
	}

	@Test
	void onlyTheFilesThatAreSentAreRead() {
		List<Entry> read = new CopyOnWriteArrayList<>();
		ConversationStore store = reading((entry) -> {
			read.add(entry);
			return entry;
		});
		node(store, (chat) -> {
			for (int i = 0; i < 8; i++) {
				ask(chat, "c", Samples.pdf(i + ".pdf", 100_000));
			}
			read.clear();
			this.model.callTool("book", "{}");
			ask(chat, "c");
			assertThat(this.model.media()).map(Media::name).containsExactly("6.pdf", "7.pdf");
			assertThat(this.model.lastRequest().messages().get(0).text()).contains("'0.pdf'", "is left out");
			List<Message> messages = chat.conversation("c").messages();
			assertThat(chat.conversations(10, null).items()).map(ListedConversation::preview).containsExactly("See");
			assertThat(read).filteredOn((entry) -> entry.json().length() > 100_000).hasSize(2);
			assertThat(messages.get(0).media().get(0).bytes()).isEqualTo(Samples.pdf("0.pdf", 100_000).bytes());
		}, "toolcall.media.max-request-size=250KB");
	}

	@Test
	void pastTheirBudgetOldFilesBecomeNotesAndNoConversationGoes() {
		ConversationStore store = new InMemoryConversationStore(100, DataSize.ofKilobytes(50),
				DataSize.ofKilobytes(300), null);
		node(store, (chat) -> {
			ask(chat, "words");
			List.of("a", "b", "c").forEach((id) -> ask(chat, id, Samples.pdf(id, 100_000)));
			ask(chat, "huge", SCAN);
			assertThat(this.model.media()).containsExactly(SCAN);
			ask(chat, "a");
			assertThat(this.model.lastRequest().messages().get(0).text()).startsWith("See\n")
				.contains("no longer kept");
			chat.conversation("c").delete();
			ask(chat, "d", Samples.pdf("d", 100_000));
			ask(chat, "b");
			assertThat(this.model.media()).containsExactly(Samples.pdf("b", 100_000));
			assertThat(chat.conversation("words").messages()).hasSize(2);
			String json = JsonMapper.shared().writeValueAsString(chat.conversation("a").messages());
			this.model.answer("Yes");
			chat.request().messages(List.of(JsonMapper.shared().readValue(json, Message[].class))).user("And?").call();
			assertThat(this.model.lastRequest().messages().get(0).text()).contains("no longer kept");
		});
	}

	@Test
	void onlyEntriesOfFilesTakeTheSecondFormatAndNoOtherFileIsReadInTheirPlace() {
		ConversationStore store = new InMemoryConversationStore();
		node(store, (chat) -> {
			ask(chat, "c", PHOTO);
			ask(chat, "c");
			assertThat(store.read("c", 0, 5)).map(Entry::format).containsExactly(2, 2, 1, 1, 1);
			Media old = chat.conversation("c").messages().get(0).media().get(0);
			chat.conversation("c").delete();
			ask(chat, "c", SCAN);
			assertThatIllegalStateException().isThrownBy(old::bytes).withMessageContaining("no longer kept");
		});
	}

	@Test
	void aConversationThatBeginsWithFilesAloneIsListedByTheirNames() {
		this.model.answer("Yes");
		node(new InMemoryConversationStore(), (chat) -> {
			chat.request().conversation("c").user("", PHOTO, LINK).call();
			assertThat(chat.conversations(10, null).items()).map(ListedConversation::preview)
				.containsExactly("blå.png, a.png");
		});
	}

	@Test
	void addedMessagesKeepToTheLimitsAndAFileThatIsGoneCostsNoWords() {
		node(new InMemoryConversationStore(), (chat) -> {
			ask(chat, "gone", PHOTO);
			List<Message> gone = chat.conversation("gone").messages();
			chat.conversation("gone").delete();
			chat.conversation("c").add(gone);
			chat.conversation("c").add(List.of(Message.user("Both", SCAN, PHOTO)));
			List<Message> added = chat.conversation("c").messages();
			assertThat(added.get(0).text()).startsWith("See\n").contains("no longer kept");
			assertThat(added.get(2).text()).contains("'scan.pdf'", "larger than 1 MB");
			assertThat(added).flatMap(Message::media).map(Media::bytes).containsExactly(PHOTO.bytes());
		}, "toolcall.media.max-size=1MB");
	}

	private void pauseAndContinue(String url) {
		try (HikariDataSource pool = Databases.pool(url)) {
			pauseAndContinue(Databases.migrate(pool));
		}
	}

	private void pauseAndContinue(ConversationStore store) {
		this.model.callTools(ScriptedModel.call("scan", "{}"), ScriptedModel.call("book", "{}")).answer("Booked");
		node(store,
				(chat) -> chat.request()
					.conversation("c")
					.user("Book", LINK, PHOTO, Samples.text("a", "b"))
					.untrusted()
					.call());
		node(store, (chat) -> {
			assertThat(chat.conversations(10, null).items()).hasSize(1);
			ChatResult result = chat.request().approve(chat.conversation("c").pendingCalls().get(0).id()).call();
			assertThat(result.text()).isEqualTo("Booked");
			assertThat(this.model.media()).containsExactly(LINK, PHOTO, Samples.text("a", "b"), SCAN);
			assertThat(this.model.media().get(3).bytes()).isEqualTo(SCAN.bytes());
			assertThat(chat.conversation("c").messages()).isEqualTo(result.messages()).allMatch(Message::untrusted);
		});
	}

	private void ask(ChatOrchestrator chat, String id, Media... files) {
		this.model.answer("Yes");
		chat.request().conversation(id).user("See", files).call();
	}

	private void node(ConversationStore store, Consumer<ChatOrchestrator> test, String... properties) {
		Apps.with(this.model)
			.withBean(ConversationStore.class, () -> store)
			.withBean(CallerResolver.class, () -> () -> Mono.just(CallerResolver.Caller.named("ada")))
			.withBean(Clerk.class)
			.withPropertyValues(properties)
			.run((context) -> test.accept(context.getBean(ChatOrchestrator.class)));
	}

	/** An application's own store, whose entries pass a function as they are read. */
	private static ConversationStore reading(UnaryOperator<Entry> change) {
		ConversationStore target = new InMemoryConversationStore();
		return (ConversationStore) Proxy.newProxyInstance(StoredFilesTests.class.getClassLoader(),
				new Class<?>[] { ConversationStore.class }, (proxy, method, arguments) -> {
					Object result = ReflectionUtils.invokeMethod(method, target, arguments);
					return (result instanceof List<?> entries)
							? entries.stream().map(Entry.class::cast).map(change).toList() : result;
				});
	}

	static class Clerk {

		@Tool(description = "Scan", readOnly = true)
		Media scan() {
			return SCAN;
		}

		@Tool("Book")
		void book() {
		}

	}

}
