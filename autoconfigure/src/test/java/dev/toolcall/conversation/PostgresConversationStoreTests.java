package dev.toolcall.conversation;

class PostgresConversationStoreTests extends JdbcContract {

	@Override
	String emptyDatabase() {
		return Databases.postgres();
	}

}
