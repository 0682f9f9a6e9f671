package dev.toolcall.autoconfigure;

import java.util.List;

import javax.sql.DataSource;

import dev.toolcall.conversation.JdbcConversationStore;

import org.springframework.boot.jdbc.init.DataSourceScriptDatabaseInitializer;
import org.springframework.boot.sql.init.DatabaseInitializationMode;
import org.springframework.boot.sql.init.DatabaseInitializationSettings;
import org.springframework.jdbc.datasource.init.ScriptStatementFailedException;

/**
 * Creates the tables of the JDBC store.
 */
final class ConversationSchemaInitializer extends DataSourceScriptDatabaseInitializer {

	/** One more than the script has statements, each of which can lose a race once. */
	private static final int MOST_ATTEMPTS = 4;

	ConversationSchemaInitializer(DataSource dataSource, DatabaseInitializationMode mode) {
		super(dataSource, settings(dataSource, mode));
	}

	/** "IF NOT EXISTS" fails when another node is creating the same thing just then. */
	@Override
	protected void runScripts(Scripts scripts) {
		for (int attempt = 1;; attempt++) {
			try {
				super.runScripts(scripts);
				return;
			}
			catch (ScriptStatementFailedException ex) {
				if (attempt == MOST_ATTEMPTS) {
					throw ex;
				}
			}
		}
	}

	private static DatabaseInitializationSettings settings(DataSource dataSource, DatabaseInitializationMode mode) {
		DatabaseInitializationSettings settings = new DatabaseInitializationSettings();
		settings.setSchemaLocations(List.of(new JdbcConversationStore(dataSource).schemaLocation()));
		settings.setMode(mode);
		return settings;
	}

}
