package dev.toolcall.conversation;

class H2ConversationStoreTests extends JdbcContract {

	@Override
	String emptyDatabase() {
		return Databases.h2();
	}

}
