package dev.toolcall.benchmark.driver;

import java.io.IOException;
import java.sql.Connection;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.time.Duration;
import java.util.List;
import java.util.stream.Stream;

import dev.toolcall.benchmark.harness.Figures;
import dev.toolcall.benchmark.harness.Mode;
import dev.toolcall.benchmark.harness.Script;
import dev.toolcall.benchmark.harness.Throughput;
import dev.toolcall.benchmark.harness.Trial;
import io.zonky.test.db.postgres.embedded.EmbeddedPostgres;

/** Runs two applications on one PostgreSQL, and counts their statements there. */
record PostgresSuite(Options options, Launcher launcher) {

	private static final int CALLERS = 16;

	/** Rarer statements belong to start-up or upkeep, and are counted but not listed. */
	private static final double LISTED_FROM = 0.01;

	/** Return whether every answer was right. */
	boolean run() throws IOException, InterruptedException, SQLException {
		try (EmbeddedPostgres postgres = durable().setServerConfig("shared_preload_libraries", "pg_stat_statements")
			.start();
				Connection connection = postgres.getPostgresDatabase().getConnection();
				Statement sql = connection.createStatement()) {
			sql.execute("CREATE EXTENSION pg_stat_statements");
			String url = postgres.getJdbcUrl("postgres", "postgres");
			List<Jvm> jvms = List.of(start("postgres-1", url), start("postgres-2", url));
			sql.execute("SELECT pg_stat_statements_reset()");
			for (Jvm jvm : jvms) {
				jvm.release();
			}
			Figures first = jvms.get(0).finish();
			Figures second = jvms.get(1).finish();
			Table table = new Table("figure", "first", "second", "both");
			Stream.of(Figures.RATE, Figures.RUNS, Figures.FAILURES)
				.forEach((figure) -> table.add(figure.equals(Figures.RATE) ? "runs a second" : figure,
						first.get(figure), second.get(figure), first.get(figure) + second.get(figure)));
			table.print("Two applications on PostgreSQL " + connection.getMetaData().getDatabaseProductVersion());
			printStatements(sql, first.get(Figures.RUNS) + second.get(Figures.RUNS));
			return first.get(Figures.FAILURES) + second.get(Figures.FAILURES) == 0;
		}
	}

	/** The embedded server would otherwise not wait for the disk. */
	static EmbeddedPostgres.Builder durable() {
		return EmbeddedPostgres.builder()
			.setPGStartupWait(Duration.ofMinutes(1))
			.setServerConfig("fsync", "on")
			.setServerConfig("synchronous_commit", "on");
	}

	private Jvm start(String name, String url) throws IOException, InterruptedException {
		Load load = new Load(name, Trial.THROUGHPUT, Script.SMALL, CALLERS, "spring.datasource.url=" + url,
				"toolcall.conversations.store=jdbc", "toolcall.conversations.initialize-schema=always");
		Jvm jvm = this.launcher.start(new Entry(Library.TOOLCALL, Mode.BLOCKING_STORED, this.options.protocols.get(0)),
				"toolcall-jdbc", load);
		jvm.await(Throughput.READY);
		return jvm;
	}

	private static void printStatements(Statement sql, double runs) throws SQLException {
		Table table = new Table("a run", "ms each", "statement");
		double total = 0;
		try (ResultSet rows = sql
			.executeQuery("SELECT calls, mean_exec_time, query FROM pg_stat_statements ORDER BY calls DESC")) {
			while (rows.next()) {
				double share = rows.getDouble(1) / runs;
				String statement = rows.getString(3).replaceAll("\\s+", " ");
				total += share;
				if (share >= LISTED_FROM) {
					table.add(share, rows.getDouble(2), statement.substring(0, Math.min(statement.length(), 110)));
				}
			}
		}
		table.add(total, "", "all");
		table.print("Statements, as the server counted them");
	}

}
