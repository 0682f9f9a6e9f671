package dev.toolcall.review;

import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;

import com.zaxxer.hikari.HikariDataSource;
import dev.toolcall.chat.ChatException;
import dev.toolcall.chat.ChatOrchestrator;
import dev.toolcall.chat.ChatRequest;
import dev.toolcall.review.DoomedDesk.Point;
import dev.toolcall.support.Databases;
import dev.toolcall.support.NeedsMariaDb;
import dev.toolcall.support.View;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

import org.springframework.jdbc.core.JdbcTemplate;

import static dev.toolcall.review.DoomedDesk.as;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

/**
 * A process is killed by SIGKILL with a review at each step, in each database. This one
 * takes over.
 */
@NeedsMariaDb
class ReviewCrashTests {

	@Test
	void callRunsAtMostOnceAndTheModelIsToldWhatIsKnown(@TempDir Path folder) throws Exception {
		List<String> urls = List.of(Databases.postgres(), Databases.mariadb(),
				"jdbc:h2:" + folder.resolve("db") + ";WRITE_DELAY=0");
		for (String url : urls) {
			try (HikariDataSource database = Databases.pool(url)) {
				Databases.migrate(database);
				new JdbcTemplate(database).execute("CREATE TABLE payment (name VARCHAR(99))");
			}
		}
		runAndKill(urls);
		for (String url : urls) {
			try (HikariDataSource database = Databases.pool(url)) {
				DoomedDesk.node(database)
					.run((context) -> takeOver(context.getBean(ChatOrchestrator.class),
							context.getBean(Reviews.class)));
				assertThat(new JdbcTemplate(database).queryForList("SELECT name FROM payment", String.class)).as(url)
					.containsExactlyInAnyOrder("BEFORE_MODEL_IS_TOLD", "BEFORE_CLAIM", "INSIDE_TOOL",
							"BEFORE_RESULT_IS_STORED", "AFTER_RESULT_IS_STORED");
			}
		}
	}

	private static void takeOver(ChatOrchestrator chat, Reviews reviews) {
		List<Review> waiting = as("boss", () -> reviews.waiting(99, null)).items();
		assertThat(waiting).map(Review::conversationId).containsExactly("BEFORE_MODEL_IS_TOLD", "BEFORE_CLAIM");
		waiting.forEach((review) -> as("boss", () -> reviews.approve(review.id())));
		for (Point point : Point.values()) {
			String expected = switch (point) {
				case BEFORE_REVIEW_IS_STORED -> "Told";
				case BEFORE_MODEL_IS_TOLD, BEFORE_CLAIM, AFTER_RESULT_IS_STORED -> "is done";
				case BEFORE_TOOL, INSIDE_TOOL, BEFORE_RESULT_IS_STORED -> "outcome is unknown";
			};
			ChatRequest request = chat.request().conversation(point.name()).user("Well?");
			await().atMost(View.PATIENCE)
				.pollDelay(Duration.ZERO)
				.ignoreExceptionsInstanceOf(ChatException.class)
				.untilAsserted(() -> assertThat(as("ann", request::call).text()).containsOnlyOnce(expected));
		}
	}

	private static void runAndKill(List<String> urls) throws Exception {
		ProcessBuilder builder = new ProcessBuilder(Path.of(System.getProperty("java.home"), "bin", "java").toString(),
				"-XX:TieredStopAtLevel=1", "-Xmx256m", DoomedDesk.class.getName());
		builder.command().addAll(urls);
		builder.environment().put("CLASSPATH", System.getProperty("java.class.path"));
		Process process = builder.redirectErrorStream(true).start();
		try {
			assertThat(CompletableFuture.supplyAsync(
					() -> process.inputReader().lines().peek(System.out::println).anyMatch(DoomedDesk.READY::equals)))
				.succeedsWithin(View.PATIENCE.multipliedBy(2))
				.isEqualTo(true);
		}
		finally {
			process.destroyForcibly().waitFor();
		}
	}

}
