package dev.toolcall.conversation;

import java.sql.Connection;
import java.util.List;

import javax.sql.DataSource;

import dev.toolcall.chat.ChatOrchestrator;
import dev.toolcall.model.Message;
import dev.toolcall.support.Databases;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

import org.springframework.jdbc.core.JdbcTemplate;
import org.springframework.jdbc.datasource.DriverManagerDataSource;

import static org.assertj.core.api.Assertions.assertThat;

class PostgresConversationStoreTests extends JdbcContract {

	@Override
	String emptyDatabase() {
		return Databases.postgres();
	}

	@Override
	String lock() {
		return "LOCK TABLE toolcall_conversation";
	}

	@Test
	void furtherScriptThatFailsDoesNotStopStartUp() {
		String url = emptyDatabase();
		DataSource direct = new DriverManagerDataSource(url);
		Databases.run(new JdbcConversationStore(direct).schemaLocation(), direct);
		new JdbcTemplate(direct).execute("ALTER TABLE toolcall_conversation RENAME owner_name TO other");
		app(url, "initialize-schema=always").run((context) -> assertThat(context).hasNotFailed());
	}

	@ParameterizedTest
	@ValueSource(strings = { "always", "embedded", "never" })
	void poolWithoutAutoCommitKeepsItsSchema(String mode) {
		String url = emptyDatabase();
		String schema = url.substring(url.lastIndexOf('=') + 1);
		DataSource direct = new DriverManagerDataSource(url);
		if (!mode.equals("always")) {
			Databases.migrate(direct);
		}
		app(url.substring(0, url.lastIndexOf('&')), "initialize-schema=" + mode)
			.withPropertyValues("spring.datasource.hikari.auto-commit=false",
					"spring.datasource.hikari.schema=" + schema, "spring.datasource.hikari.maximum-pool-size=1")
			.run((context) -> {
				context.getBean(ChatOrchestrator.class).conversation("a").add(List.of(Message.user("Hi")));
				try (Connection connection = context.getBean(DataSource.class).getConnection()) {
					assertThat(connection.getSchema()).isEqualTo(schema);
				}
			});
		assertThat(new JdbcTemplate(direct).queryForList("SELECT id FROM toolcall_conversation", String.class))
			.containsExactly("a");
	}

}
