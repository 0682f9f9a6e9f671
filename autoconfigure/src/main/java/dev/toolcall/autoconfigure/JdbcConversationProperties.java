package dev.toolcall.autoconfigure;

import java.time.Duration;
import java.time.temporal.ChronoUnit;

import org.springframework.boot.context.properties.ConfigurationProperties;
import org.springframework.boot.context.properties.bind.DefaultValue;
import org.springframework.boot.convert.DurationUnit;
import org.springframework.boot.sql.init.DatabaseInitializationMode;

/**
 * Settings for conversations that are stored in a database.
 *
 * @param initializeSchema When to create the tables of the JDBC store.
 * @param statementTimeout How long a statement of the JDBC store may take.
 */
@ConfigurationProperties("toolcall.conversations")
record JdbcConversationProperties(@DefaultValue("embedded") DatabaseInitializationMode initializeSchema,
		@DurationUnit(ChronoUnit.SECONDS) @DefaultValue("10s") Duration statementTimeout) {

	JdbcConversationProperties {
		PropertyChecks.positive("toolcall.conversations.statement-timeout", statementTimeout);
	}

}
