package dev.toolcall.autoconfigure;

import java.sql.Connection;
import java.sql.DatabaseMetaData;
import java.sql.SQLException;

import javax.sql.DataSource;

import dev.toolcall.chat.ChatOrchestrator;
import dev.toolcall.conversation.ConversationStore;
import dev.toolcall.conversation.InMemoryConversationStore;
import dev.toolcall.conversation.JdbcConversationStore;
import dev.toolcall.support.Apps;
import dev.toolcall.test.ScriptedModel;
import org.junit.jupiter.api.Test;

import org.springframework.boot.LazyInitializationBeanFactoryPostProcessor;
import org.springframework.boot.autoconfigure.AutoConfigurations;
import org.springframework.boot.jdbc.autoconfigure.DataSourceAutoConfiguration;
import org.springframework.boot.test.context.FilteredClassLoader;
import org.springframework.boot.test.context.runner.ApplicationContextRunner;

import static org.assertj.core.api.Assertions.assertThat;
import static org.mockito.BDDMockito.given;
import static org.mockito.Mockito.mock;

class ToolcallJdbcAutoConfigurationTests {

	private static final String JDBC = "toolcall.conversations.store=jdbc";

	private final ApplicationContextRunner bare = Apps.with(ScriptedModel.create());

	private final ApplicationContextRunner app = this.bare
		.withConfiguration(AutoConfigurations.of(DataSourceAutoConfiguration.class));

	@Test
	void dataSourceIsUsedOnlyWhenAskedFor() {
		this.app.run((context) -> assertThat(context).hasSingleBean(InMemoryConversationStore.class));
		this.app.withPropertyValues(JDBC)
			.run((context) -> assertThat(context).getBean(ConversationStore.class)
				.isInstanceOf(JdbcConversationStore.class));
	}

	@Test
	void applicationsOwnStoreWins() {
		this.app.withPropertyValues(JDBC)
			.withBean(InMemoryConversationStore.class, InMemoryConversationStore::new)
			.run((context) -> assertThat(context).hasSingleBean(ConversationStore.class)
				.doesNotHaveBean(ConversationSchemaInitializer.class));
	}

	@Test
	void tablesAreThereUnderLazyInitialization() {
		this.app.withPropertyValues(JDBC)
			.withBean(LazyInitializationBeanFactoryPostProcessor.class)
			.run((context) -> assertThat(context.getBean(ChatOrchestrator.class).conversation("a").messages())
				.isEmpty());
	}

	@Test
	void springJdbcIsNeededOnlyForTheJdbcStore() {
		ApplicationContextRunner without = this.bare
			.withClassLoader(new FilteredClassLoader("org.springframework.jdbc", "org.springframework.boot.jdbc"));
		without.run((context) -> assertThat(context).hasSingleBean(ChatOrchestrator.class));
		without.withPropertyValues(JDBC)
			.run((context) -> assertThat(context).getFailure().hasStackTraceContaining("spring-boot-starter-jdbc"));
	}

	@Test
	void otherDatabaseStopsStartUp() throws SQLException {
		DataSource dataSource = mock();
		Connection connection = mock();
		DatabaseMetaData metaData = mock();
		given(dataSource.getConnection()).willReturn(connection);
		given(connection.getMetaData()).willReturn(metaData);
		given(metaData.getDatabaseProductName()).willReturn("Oracle");
		this.bare.withPropertyValues(JDBC)
			.withBean(DataSource.class, () -> dataSource)
			.run((context) -> assertThat(context).getFailure()
				.rootCause()
				.hasMessageContainingAll("Oracle", "H2 or PostgreSQL", "toolcall.conversations.store"));
	}

}
