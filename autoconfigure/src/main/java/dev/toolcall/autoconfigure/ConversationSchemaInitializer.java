package dev.toolcall.autoconfigure;

import javax.sql.DataSource;

import dev.toolcall.conversation.Database;
import dev.toolcall.conversation.JdbcConversationStore;
import org.apache.commons.logging.Log;
import org.apache.commons.logging.LogFactory;

import org.springframework.boot.jdbc.EmbeddedDatabaseConnection;
import org.springframework.boot.jdbc.init.DataSourceScriptDatabaseInitializer;
import org.springframework.boot.sql.init.DatabaseInitializationMode;
import org.springframework.boot.sql.init.DatabaseInitializationSettings;
import org.springframework.core.io.Resource;
import org.springframework.jdbc.datasource.SingleConnectionDataSource;
import org.springframework.jdbc.datasource.init.ScriptStatementFailedException;
import org.springframework.jdbc.datasource.init.ScriptUtils;

/**
 * Creates the tables of the JDBC store. It borrows connections as the store does, since
 * Boot's own way has a pool without auto-commit roll back its choice of schema.
 */
final class ConversationSchemaInitializer extends DataSourceScriptDatabaseInitializer {

	private static final Log logger = LogFactory.getLog(ConversationSchemaInitializer.class);

	/** More than a script has statements, each of which can lose a race once. */
	private static final int MOST_ATTEMPTS = 8;

	ConversationSchemaInitializer(DataSource dataSource, DatabaseInitializationMode mode) {
		super(dataSource, settings(dataSource, mode));
	}

	@Override
	protected boolean isEmbeddedDatabase() {
		return Database.borrow(getDataSource(), (connection) -> EmbeddedDatabaseConnection
			.isEmbedded(new SingleConnectionDataSource(connection, true)));
	}

	@Override
	protected void runScripts(Scripts scripts) {
		boolean first = true;
		for (Resource script : scripts) {
			try {
				run(script);
			}
			catch (ScriptStatementFailedException ex) {
				if (first) {
					throw ex;
				}
				logger.warn("The script " + script.getFilename() + " failed. Conversations work without it, and the "
						+ "feature that needs it fails until it has been run.", ex);
			}
			first = false;
		}
	}

	/** "IF NOT EXISTS" fails when another node is creating the same thing just then. */
	private void run(Resource script) {
		for (int attempt = 1;; attempt++) {
			try {
				Database.borrow(getDataSource(), (connection) -> {
					ScriptUtils.executeSqlScript(connection, script);
					return true;
				});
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
		settings.setSchemaLocations(new JdbcConversationStore(dataSource).schemaLocations());
		settings.setMode(mode);
		return settings;
	}

}
