package dev.toolcall.conversation;

import java.time.Duration;
import java.util.List;

import dev.toolcall.conversation.ConversationStore.Entry;
import dev.toolcall.conversation.ConversationStore.Head;
import dev.toolcall.conversation.ConversationStore.Lease;
import dev.toolcall.conversation.ConversationStore.ListQuery;
import dev.toolcall.conversation.ConversationStore.Owned;
import dev.toolcall.support.Databases;
import org.junit.jupiter.api.Test;

import org.springframework.jdbc.datasource.DriverManagerDataSource;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatException;

class MariaDbConversationStoreTests extends JdbcContract {

	@Override
	String emptyDatabase() {
		return Databases.mariadb();
	}

	@Override
	String lock() {
		return "LOCK TABLES toolcall_conversation WRITE";
	}

	@Test
	void sessionsInOtherTimeZonesAgreeOnALease() {
		String url = emptyDatabase() + "&forceConnectionTimeZoneToSession=false&sessionVariables=time_zone=";
		JdbcConversationStore west = Databases.migrate(new DriverManagerDataSource(url + "'-11:00'"));
		JdbcConversationStore east = new JdbcConversationStore(new DriverManagerDataSource(url + "'+12:00'"));
		assertThat(west.acquire(lease("held"), null)).isNotNull();
		assertThat(east.acquire(lease("held"), null)).isNull();
		assertThat(east.purge(Duration.ZERO)).isZero();
		assertThat(east.acquire(new Lease("over", token(), Duration.ZERO), null)).isNotNull();
		assertThat(west.acquire(lease("over"), null)).isNotNull();
	}

	@Test
	void stateThatPassesThePacketSizeNamesTheSetting() {
		ConversationStore store = store();
		Lease lease = lease(token());
		store.acquire(lease, null);
		assertThat(store.append(lease, 0, List.of(), "x".repeat(900_000))).isTrue();
		assertThatException().isThrownBy(() -> store.append(lease, 0, List.of(), "\"".repeat(900_000)))
			.withMessageContaining("max_allowed_packet");
	}

	@Test
	void worksThroughMySqlsDriverOnAConnectionThatLacksMostLetters() {
		String url = emptyDatabase().replace("jdbc:mariadb:", "jdbc:mysql:") + "&characterEncoding=ISO-8859-1";
		JdbcConversationStore store = Databases.migrate(new DriverManagerDataSource(url));
		List<Entry> entries = List.of(new Entry(1, "\\\"".repeat(1_000_000), token()), new Entry(2, "{}", null));
		for (String id : List.of("注文", "返金", "é")) {
			Lease lease = lease(id);
			assertThat(store.acquire(lease, "Zoë")).isEqualTo(new Head("Zoë", 0, null));
			assertThat(store.append(lease, 0, id.equals("注文") ? entries : entries.subList(1, 2), "{}")).isTrue();
			assertThat(store.renew(lease)).isTrue();
			store.release(lease);
		}
		assertThat(store.read("注文", 0, 2).equals(entries)).isTrue();
		assertThat(store.locate(entries.get(0).reference())).isEqualTo("注文");
		assertThat(store.list(new ListQuery("Zoë", "x", false, 5, null)).items()).map(Owned::id)
			.containsExactly("é", "返金", "注文");
		assertThat(store.purge(Duration.ZERO)).isEqualTo(3);
	}

}
