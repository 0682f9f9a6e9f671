package dev.toolcall.review;

import java.util.ArrayList;
import java.util.List;
import java.util.function.Supplier;

import com.zaxxer.hikari.HikariDataSource;
import dev.toolcall.conversation.ConversationStore;
import dev.toolcall.conversation.InMemoryConversationStore;
import dev.toolcall.support.Databases;
import dev.toolcall.support.NeedsMariaDb;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Nested;
import org.junit.jupiter.api.Test;

import org.springframework.jdbc.core.JdbcTemplate;

import static org.assertj.core.api.Assertions.assertThat;

class ReviewStoreTests {

	private final List<HikariDataSource> pools = new ArrayList<>();

	@Nested
	class InMemory extends ReviewContract {

		private final ConversationStore store = new InMemoryConversationStore();

		@Override
		ConversationStore store() {
			return this.store;
		}

	}

	@Nested
	class OnH2 extends ReviewContract {

		private final ConversationStore store = on(Databases.h2());

		@Override
		ConversationStore store() {
			return this.store;
		}

	}

	@Nested
	class OnPostgres extends ReviewContract {

		private final ConversationStore store = on(Databases.postgres());

		@Override
		ConversationStore store() {
			return this.store;
		}

	}

	@Nested
	@NeedsMariaDb
	class OnMariaDb extends ReviewContract {

		private final ConversationStore store = on(Databases.mariadb());

		@Test
		void listingReadsAsManyRowsWithTenTimesTheDecidedReviews() {
			HikariDataSource pool = ReviewStoreTests.this.pools.get(0);
			JdbcTemplate jdbc = new JdbcTemplate(pool);
			Supplier<Long> reads = () -> jdbc
				.query("SHOW GLOBAL STATUS LIKE 'Handler_read%'", (row, index) -> row.getLong(2))
				.stream()
				.mapToLong(Long::longValue)
				.sum();
			List<Long> costs = new ArrayList<>();
			node((request, reviews) -> {
				refund(request);
				for (String numbers : List.of("seq_1_to_1000", "seq_1001_to_10000")) {
					jdbc.update("INSERT INTO toolcall_review SELECT MD5(seq), 2, NULL, NULL, NULL, 1, '{}' FROM "
							+ numbers);
					long before = reads.get();
					assertThat(as("boss", () -> reviews.waiting(10, null)).items()).hasSize(1);
					costs.add(reads.get() - before);
				}
			});
			assertThat(costs.get(1)).isPositive().isLessThanOrEqualTo(costs.get(0)).isLessThan(100);
		}

		@Override
		ConversationStore store() {
			return this.store;
		}

	}

	private ConversationStore on(String url) {
		HikariDataSource pool = Databases.pool(url);
		this.pools.add(pool);
		return Databases.migrate(pool);
	}

	@AfterEach
	void closePools() {
		this.pools.forEach(HikariDataSource::close);
	}

}
