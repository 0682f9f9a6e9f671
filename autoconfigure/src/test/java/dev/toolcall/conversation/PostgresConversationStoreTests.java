package dev.toolcall.conversation;

import dev.toolcall.support.Databases;

class PostgresConversationStoreTests extends JdbcContract {

	@Override
	String emptyDatabase() {
		return Databases.postgres();
	}

}
