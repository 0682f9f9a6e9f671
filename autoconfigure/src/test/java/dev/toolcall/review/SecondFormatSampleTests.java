package dev.toolcall.review;

import java.time.DayOfWeek;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.UUID;

import dev.toolcall.chat.ChatResult;
import dev.toolcall.conversation.ConversationPolicy;
import dev.toolcall.conversation.ConversationStore;
import dev.toolcall.support.Databases;
import dev.toolcall.tool.CallGuard;
import org.junit.jupiter.api.Test;

import org.springframework.boot.test.context.runner.ApplicationContextRunner;
import org.springframework.core.io.ClassPathResource;
import org.springframework.jdbc.datasource.DriverManagerDataSource;
import org.springframework.jdbc.datasource.init.ResourceDatabasePopulator;

import static org.assertj.core.api.Assertions.assertThat;

/**
 * A stored conversation with a file, a review, untrusted text and a guest's pending call.
 */
class SecondFormatSampleTests extends SupportDesk {

	private final DriverManagerDataSource database = new DriverManagerDataSource(Databases.h2());

	private final ConversationStore store = Databases.migrate(this.database);

	@Override
	ConversationStore store() {
		return this.store;
	}

	@Test
	void sampleOpensWholeAndGoesOn() {
		new ResourceDatabasePopulator(new ClassPathResource("format-2.sql", getClass())).execute(this.database);
		List<Object> ids = new ArrayList<>();
		ApplicationContextRunner app = app().withBean(ConversationPolicy.class, () -> (access) -> true)
			.withBean(CallGuard.class,
					() -> (call) -> !call.name().equals("mail") || ids.add(call.context().get("ids", List.class)));
		this.model.callTool("mail", "{}");
		node(app, (request, reviews) -> {
			assertThat(as("boss", () -> reviews.approve("c".repeat(32))).result()).isEqualTo("Refunded 500");
			ChatResult next = as("bob", () -> request.conversation("sample").approve("d".repeat(32)).call());
			assertThat(next.pendingAfterUntrustedText()).isTrue();
			assertThat(next.messages().get(0).media().get(0).bytes()).asString().isEqualTo("%PDF-1.4 sample");
		});
		assertThat(this.till.ran).containsExactly("refund 500 ann [ROLE_USER] south null", "mail");
		assertThat(ids).containsOnly(
				List.of(UUID.fromString("0f8fad5b-d9cb-469f-a165-70867728950e"), Map.of("day", DayOfWeek.MONDAY)));
		assertThat(this.model.offeredTools()).containsExactly("mail");
		assertThat(this.model.lastRequest().model()).isEqualTo("small");
		assertThat(notices()).singleElement().asString().contains("Refunded 500");
	}

}
