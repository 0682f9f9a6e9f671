package dev.toolcall.conversation;

import java.io.IOException;
import java.io.PrintStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import java.util.stream.IntStream;

import dev.toolcall.conversation.CrashNode.Point;
import dev.toolcall.support.Databases;
import dev.toolcall.support.View;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestInstance;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

import org.springframework.jdbc.core.JdbcTemplate;
import org.springframework.jdbc.datasource.DriverManagerDataSource;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

/**
 * Two processes on one database. The first brings a conversation to each point of a run
 * and is then killed, once for them all; the second takes over.
 */
@TestInstance(TestInstance.Lifecycle.PER_CLASS)
class CrashTests {

	private final Map<String, String> pendingIds = new HashMap<>();

	private JdbcTemplate jdbc;

	private Node doomed;

	private Node survivor;

	private List<String> raced;

	String emptyDatabase() {
		return Databases.postgres();
	}

	@BeforeAll
	void raceAndThenCrash() throws Exception {
		String url = emptyDatabase();
		this.jdbc = new JdbcTemplate(new DriverManagerDataSource(url));
		Databases.migrate(this.jdbc.getDataSource());
		this.jdbc.execute("CREATE TABLE payment (conversation TEXT, idempotency_key TEXT)");
		this.doomed = new Node(url, true);
		this.survivor = new Node(url, false);
		race();
		this.pendingIds.put("waiting", this.doomed.send("say", "waiting", "payApproved").join());
		for (Point point : Point.values()) {
			String id = "approved-" + point;
			this.pendingIds.put(id, this.doomed.send("say", id, "payApproved").join());
			this.doomed.runUntilStopped("approve", id, this.pendingIds.get(id));
			this.doomed.runUntilStopped("say", "plain-" + point, "pay");
			this.doomed.runUntilStopped("say", "idempotent-" + point, "payIdempotent");
		}
		this.doomed.kill();
	}

	@AfterAll
	void stop() throws InterruptedException {
		for (Node node : new Node[] { this.doomed, this.survivor }) {
			if (node != null) {
				node.kill();
			}
		}
	}

	@Test
	void twentyApprovalsRacingOnTwoProcessesRunTheToolOnce() {
		assertThat(this.raced).containsOnlyOnce("saw [paid]")
			.isSubsetOf("saw [paid]", "CONVERSATION_BUSY", "NOT_FOUND");
		assertThat(payments("raced")).hasSize(1);
	}

	@ParameterizedTest
	@CsvSource({ "BEFORE_START_IS_STORED, 0, saw []", "BEFORE_TOOL, 0, outcome_unknown",
			"INSIDE_TOOL, 1, outcome_unknown", "BEFORE_RESULT_IS_STORED, 1, outcome_unknown",
			"AFTER_RESULT_IS_STORED, 1, saw [paid]" })
	void callIsNeverRunAgainAndTheModelIsToldWhatIsKnown(Point point, int payments, String told) {
		assertThat(takeOver("say", "plain-" + point, "Well?")).contains(told);
		assertThat(payments("plain-" + point)).hasSize(payments);
	}

	@ParameterizedTest
	@CsvSource({ "BEFORE_START_IS_STORED, saw [paid], 1, paid", "BEFORE_TOOL, NOT_FOUND, 0, outcome_unknown",
			"INSIDE_TOOL, NOT_FOUND, 1, outcome_unknown", "BEFORE_RESULT_IS_STORED, NOT_FOUND, 1, outcome_unknown",
			"AFTER_RESULT_IS_STORED, NOT_FOUND, 1, paid" })
	void approvalIsGoodAgainOnlyIfItsCallCannotHaveStarted(Point point, String again, int payments, String told) {
		String id = "approved-" + point;
		assertThat(takeOver("approve", id, this.pendingIds.get(id))).isEqualTo(again);
		assertThat(takeOver("say", id, "Well?")).contains(told);
		assertThat(payments(id)).hasSize(payments);
	}

	@Test
	void waitingCallOutlivesTheProcessThatAsked() {
		assertThat(takeOver("approve", "waiting", this.pendingIds.get("waiting"))).isEqualTo("saw [paid]");
		assertThat(payments("waiting")).hasSize(1);
	}

	@ParameterizedTest
	@EnumSource(mode = EnumSource.Mode.EXCLUDE, names = "BEFORE_START_IS_STORED")
	void idempotentCallIsFinishedUnderOneKey(Point point) {
		assertThat(takeOver("say", "idempotent-" + point, "Well?")).isEqualTo("saw [paid]");
		assertThat(payments("idempotent-" + point).stream().distinct()).hasSize(1);
	}

	private void race() {
		// Each has served a run by then, so that neither starts the race cold.
		this.survivor.send("say", "warm", "pay").join();
		String pendingId = this.doomed.send("say", "raced", "payApproved").join();
		List<CompletableFuture<String>> approvals = IntStream.range(0, 20)
			.mapToObj((i) -> ((i % 2 == 0) ? this.doomed : this.survivor).send("approve", "raced", pendingId))
			.toList();
		this.raced = approvals.stream().map(CompletableFuture::join).toList();
	}

	private String takeOver(String verb, String id, String argument) {
		return await().atMost(View.PATIENCE)
			.until(() -> this.survivor.send(verb, id, argument).join(), (outcome) -> !outcome.endsWith("_BUSY"));
	}

	private List<String> payments(String id) {
		return this.jdbc.queryForList("SELECT idempotency_key FROM payment WHERE conversation = ?", String.class, id);
	}

	private static final class Node {

		private final Map<String, CompletableFuture<String>> outcomes = new ConcurrentHashMap<>();

		private final Process process;

		private final PrintStream commands;

		Node(String url, boolean doomed) throws IOException {
			ProcessBuilder builder = new ProcessBuilder(
					Path.of(System.getProperty("java.home"), "bin", "java").toString(), "-XX:TieredStopAtLevel=1",
					"-Xmx256m", CrashNode.class.getName(), url, String.valueOf(doomed));
			builder.environment().put("CLASSPATH", System.getProperty("java.class.path"));
			this.process = builder.redirectErrorStream(true).start();
			this.commands = new PrintStream(this.process.getOutputStream(), true, StandardCharsets.UTF_8);
			Thread reader = new Thread(
					() -> this.process.inputReader(StandardCharsets.UTF_8).lines().forEach(this::onLine));
			reader.setDaemon(true);
			reader.start();
		}

		CompletableFuture<String> send(String verb, String id, String argument) {
			String key = UUID.randomUUID().toString();
			this.commands.println(String.join(" ", key, verb, id, argument));
			return outcome(key).orTimeout(View.PATIENCE.toSeconds(), TimeUnit.SECONDS);
		}

		void runUntilStopped(String verb, String id, String argument) {
			assertThat(send(verb, id, argument).applyToEither(outcome(id), String::valueOf).join())
				.isEqualTo("stopped");
		}

		/**
		 * By SIGKILL. Through the handle, since the process would also close its pipes.
		 */
		void kill() throws InterruptedException {
			this.process.toHandle().destroyForcibly();
			this.process.waitFor();
		}

		private void onLine(String line) {
			if (line.startsWith("> ")) {
				String[] words = line.split(" ", 3);
				outcome(words[1]).complete(words[2]);
			}
			else {
				System.out.println(line);
			}
		}

		private CompletableFuture<String> outcome(String key) {
			return this.outcomes.computeIfAbsent(key, (absent) -> new CompletableFuture<>());
		}

	}

}
