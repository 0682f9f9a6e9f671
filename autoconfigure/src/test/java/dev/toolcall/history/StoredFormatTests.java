package dev.toolcall.history;

import java.util.List;

import dev.toolcall.conversation.ConversationStore;
import dev.toolcall.conversation.ConversationStore.Entry;
import dev.toolcall.support.Databases;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

import org.springframework.core.io.ClassPathResource;
import org.springframework.jdbc.datasource.DriverManagerDataSource;
import org.springframework.jdbc.datasource.init.ResourceDatabasePopulator;

import static org.assertj.core.api.Assertions.assertThat;

class StoredFormatTests {

	private final DriverManagerDataSource database = new DriverManagerDataSource(Databases.h2());

	private final ConversationStore store = Databases.migrate(this.database);

	@BeforeEach
	void loadSample() {
		new ResourceDatabasePopulator(new ClassPathResource("format-1.sql", ConversationStore.class))
			.execute(this.database);
	}

	@Test
	void formatOneIsStillWhatIsWritten() {
		List<Entry> entries = this.store.read("sample", 0, 100);
		assertThat(entries).hasSize(13).map(StoredFormat::read).map(StoredFormat::write).isEqualTo(entries);
		String state = this.store.find("sample").state();
		assertThat(StoredFormat.write(StoredFormat.readHeadState(state))).isEqualTo(state);
	}

}
