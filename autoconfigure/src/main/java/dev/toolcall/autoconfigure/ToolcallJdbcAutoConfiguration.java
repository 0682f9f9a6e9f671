package dev.toolcall.autoconfigure;

import javax.sql.DataSource;

import dev.toolcall.conversation.ConversationStore;
import dev.toolcall.conversation.JdbcConversationStore;
import dev.toolcall.conversation.JdbcUpkeep;

import org.springframework.beans.factory.ListableBeanFactory;
import org.springframework.boot.autoconfigure.AutoConfiguration;
import org.springframework.boot.autoconfigure.condition.ConditionalOnBean;
import org.springframework.boot.autoconfigure.condition.ConditionalOnBooleanProperty;
import org.springframework.boot.autoconfigure.condition.ConditionalOnClass;
import org.springframework.boot.autoconfigure.condition.ConditionalOnMissingBean;
import org.springframework.boot.autoconfigure.condition.ConditionalOnProperty;
import org.springframework.boot.context.properties.EnableConfigurationProperties;
import org.springframework.boot.jdbc.init.DataSourceScriptDatabaseInitializer;
import org.springframework.boot.sql.init.dependency.DatabaseInitializationDependencyConfigurer;
import org.springframework.boot.sql.init.dependency.DependsOnDatabaseInitialization;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Import;
import org.springframework.jdbc.core.RowMapper;

/**
 * Auto-configuration for conversations in the application's {@link DataSource}.
 */
@AutoConfiguration(before = ToolcallAutoConfiguration.class,
		afterName = { "org.springframework.boot.jdbc.autoconfigure.DataSourceAutoConfiguration",
				"org.springframework.boot.jdbc.autoconfigure.JndiDataSourceAutoConfiguration" })
@ConditionalOnClass({ RowMapper.class, DataSourceScriptDatabaseInitializer.class })
@ConditionalOnBooleanProperty(name = "toolcall.enabled", matchIfMissing = true)
@ConditionalOnProperty(name = "toolcall.conversations.store", havingValue = "jdbc")
@ConditionalOnBean(DataSource.class)
@ConditionalOnMissingBean(ConversationStore.class)
@EnableConfigurationProperties({ ConversationProperties.class, JdbcConversationProperties.class })
@Import(DatabaseInitializationDependencyConfigurer.class)
public final class ToolcallJdbcAutoConfiguration {

	@Bean
	ConversationSchemaInitializer toolcallSchemaInitializer(DataSource dataSource,
			JdbcConversationProperties properties) {
		return new ConversationSchemaInitializer(dataSource, properties.initializeSchema());
	}

	@Bean
	@DependsOnDatabaseInitialization
	JdbcConversationStore toolcallJdbcConversationStore(DataSource dataSource, JdbcConversationProperties properties) {
		return new JdbcConversationStore(dataSource, properties.statementTimeout());
	}

	@Bean
	OpenInViewWarning toolcallOpenInViewWarning(ListableBeanFactory beans) {
		return new OpenInViewWarning(beans);
	}

	@Bean
	JdbcUpkeep toolcallJdbcUpkeep(JdbcConversationStore store, ConversationProperties properties) {
		return new JdbcUpkeep(store, properties.retention());
	}

}
