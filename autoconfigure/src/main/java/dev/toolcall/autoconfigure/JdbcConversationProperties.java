package dev.toolcall.autoconfigure;

import org.springframework.boot.context.properties.ConfigurationProperties;
import org.springframework.boot.context.properties.bind.DefaultValue;
import org.springframework.boot.sql.init.DatabaseInitializationMode;

/**
 * Settings for conversations that are stored in a database.
 *
 * @param initializeSchema When to create the tables of the JDBC store.
 */
@ConfigurationProperties("toolcall.conversations")
record JdbcConversationProperties(@DefaultValue("embedded") DatabaseInitializationMode initializeSchema) {
}
