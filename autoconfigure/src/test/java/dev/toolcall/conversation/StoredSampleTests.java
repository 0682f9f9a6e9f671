package dev.toolcall.conversation;

import java.util.List;
import java.util.Map;

import dev.toolcall.chat.ChatException.Reason;
import dev.toolcall.model.Message;
import dev.toolcall.model.ProviderData;
import dev.toolcall.support.Databases;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

import org.springframework.core.io.ClassPathResource;
import org.springframework.jdbc.core.JdbcTemplate;
import org.springframework.jdbc.datasource.DriverManagerDataSource;
import org.springframework.jdbc.datasource.init.ResourceDatabasePopulator;

import static dev.toolcall.support.Failures.failsWith;
import static org.assertj.core.api.Assertions.assertThat;

class StoredSampleTests extends ContractSupport {

	private final DriverManagerDataSource database = new DriverManagerDataSource(Databases.h2());

	private final ConversationStore store = Databases.migrate(this.database);

	@Override
	ConversationStore store() {
		return this.store;
	}

	@BeforeEach
	void loadSample() {
		new ResourceDatabasePopulator(new ClassPathResource("format-1.sql", getClass())).execute(this.database);
		this.caller.set("Zoë");
	}

	@Test
	void conversationInFormatOneIsContinued() {
		this.model.answer("Refunded");
		node((chat) -> {
			assertThat(chat.conversation("sample").pendingCalls()).extracting(PendingCall::id)
				.containsExactly("b".repeat(32));
			chat.request().approve("b".repeat(32)).call();
			assertThat(chat.conversation("sample").messages()).extracting(Message::text).doesNotContain("No amount");
		});
		assertThat(sent()).containsExactly("Be brief", "Rules", "Café \0 \uD800", "", "Found", "Found", "Refund", "",
				"refund 1 north", "refund 2 north", "No amount");
		assertThat(this.model.lastRequest().messages().get(3).providerData())
			.isEqualTo(new ProviderData("anthropic", "{\"signature\":\"abc\"}"));
		assertThat(this.model.offeredTools()).containsExactly("credit", "refund");
		assertThat(this.model.lastRequest().model()).isEqualTo("small");
		assertThat(this.model.lastRequest().options()).isEqualTo(Map.of("seed", 7));
	}

	@ParameterizedTest
	@ValueSource(strings = { "UPDATE toolcall_entry SET format_version = 3, content = '?' WHERE entry_index = 12",
			"UPDATE toolcall_conversation SET state = '{\"format\":3}'" })
	void laterFormatIsRefusedAndLeftAsItIs(String upgrade) {
		new JdbcTemplate(this.database).execute(upgrade);
		ConversationStore.Head before = this.store.find("sample");
		node((chat) -> List.of("Hi", "Again")
			.forEach((text) -> assertThat(
					failsWith(Reason.STORAGE, () -> chat.request().conversation("sample").user(text).call()))
				.hasMessageContainingAll("format 3", "Upgrade")));
		assertThat(this.store.find("sample")).isEqualTo(before);
	}

}
