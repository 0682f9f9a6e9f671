package dev.toolcall.conversation;

import dev.toolcall.support.Databases;

class MariaDbCrashTests extends CrashTests {

	@Override
	String emptyDatabase() {
		return Databases.mariadb();
	}

}
