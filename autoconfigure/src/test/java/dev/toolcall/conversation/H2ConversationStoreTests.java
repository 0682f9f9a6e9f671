package dev.toolcall.conversation;

import java.time.Duration;
import java.util.List;

import dev.toolcall.conversation.ConversationStore.Entry;
import dev.toolcall.conversation.ConversationStore.Head;
import dev.toolcall.conversation.ConversationStore.Lease;
import dev.toolcall.conversation.ConversationStore.ListQuery;
import dev.toolcall.support.Databases;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

import org.springframework.jdbc.datasource.DriverManagerDataSource;

import static org.assertj.core.api.Assertions.assertThat;

class H2ConversationStoreTests extends JdbcContract {

	@Override
	String emptyDatabase() {
		return Databases.h2();
	}

	@Override
	String lock() {
		return "UPDATE toolcall_conversation SET state = state";
	}

	@ParameterizedTest
	@ValueSource(strings = { "PostgreSQL;DATABASE_TO_LOWER=TRUE", "MySQL;IGNORECASE=TRUE", "MSSQLServer", "Oracle" })
	void worksWhereH2ImitatesAnotherDatabase(String mode) {
		JdbcConversationStore store = Databases.migrate(new DriverManagerDataSource(Databases.h2() + ";MODE=" + mode));
		Lease lease = new Lease("a", "token", Duration.ofMinutes(5));
		List<Entry> entries = List.of(new Entry(1, "{}", null), new Entry(1, "[]", null));
		assertThat(store.acquire(lease, "ann")).isEqualTo(new Head("ann", 0, null));
		assertThat(store.append(lease, 0, entries, null)).isTrue();
		assertThat(store.purge(Duration.ZERO)).isZero();
		store.release(lease);
		assertThat(store.acquire(lease, "Ann")).isNull();
		assertThat(store.acquire(lease, "ann")).isEqualTo(new Head("ann", 2, null));
		assertThat(store.read("a", 0, 2)).isEqualTo(entries);
		assertThat(store.find("A")).isNull();
		assertThat(store.list(new ListQuery("ann", "A", false, 5, null)).items()).hasSize(1);
		assertThat(store.list(new ListQuery("Ann", "A", false, 5, null)).items()).isEmpty();
	}

}
