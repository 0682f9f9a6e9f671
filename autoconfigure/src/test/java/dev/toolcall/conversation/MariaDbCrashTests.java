package dev.toolcall.conversation;

import dev.toolcall.support.Databases;
import dev.toolcall.support.NeedsMariaDb;

@NeedsMariaDb
class MariaDbCrashTests extends CrashTests {

	@Override
	String emptyDatabase() {
		return Databases.mariadb();
	}

}
