package dev.toolcall.benchmark.driver;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.TimeUnit;

import dev.toolcall.benchmark.crash.Audit;
import dev.toolcall.benchmark.crash.Cluster;
import dev.toolcall.benchmark.crash.Coverage;
import dev.toolcall.benchmark.crash.Traffic;
import dev.toolcall.benchmark.crash.Violation;
import dev.toolcall.benchmark.crash.Witness;
import io.zonky.test.db.postgres.embedded.EmbeddedPostgres;

import org.springframework.util.FileSystemUtils;

/** Kills two nodes on one PostgreSQL again and again, and prints the audit. */
record CrashSuite(Options options) {

	/** Enough for a node to load the classes of each kind of request. */
	private static final int TRAINING_ACTS = 40;

	private static final int CASES_SHOWN = 5;

	/** Return whether the audit found nothing, and could have. */
	boolean run() throws IOException, InterruptedException, SQLException {
		Path directory = Build.OUTPUT.resolve("runs").resolve("crash");
		FileSystemUtils.deleteRecursively(directory);
		String classPath = Build.join(Build.classPath("crash"));
		try (EmbeddedPostgres postgres = PostgresSuite.durable().start();
				Connection connection = postgres.getPostgresDatabase().getConnection();
				Statement sql = connection.createStatement();
				Cluster cluster = new Cluster((more) -> node(more, classPath, postgres),
						Files.createDirectories(directory))) {
			Witness witness = new Witness();
			Audit audit = new Audit(sql, cluster, witness);
			load(cluster, witness);
			Map<Violation, List<String>> findings = audit.findings();
			Map<String, Long> counts = new Coverage(sql, cluster, witness).counts();
			print(counts, findings);
			List<String> failures = new ArrayList<>();
			findings.forEach((violation, cases) -> cases.stream()
				.limit(CASES_SHOWN)
				.forEach((found) -> failures.add("This " + violation + ": " + found)));
			if (counts.getOrDefault(Coverage.HITS, 0L) == 0) {
				failures.add("No kill met a tool at work");
			}
			audit.blindSpots().forEach((missed) -> failures.add("The audit missed a planted case that " + missed));
			failures.forEach((failure) -> System.out.println("FAILED. " + failure));
			System.out.println(failures.isEmpty() ? "Faults that were then planted in the tables were all found."
					: "See " + directory);
			return failures.isEmpty();
		}
	}

	private void load(Cluster cluster, Witness witness) throws IOException, InterruptedException {
		Random random = new Random(this.options.seed);
		System.err.println("Making an archive of a node's classes");
		cluster.train(() -> {
			try (Traffic traffic = new Traffic(cluster, witness, random)) {
				traffic.await(TRAINING_ACTS);
			}
		});
		cluster.start();
		try (Traffic traffic = new Traffic(cluster, witness, random)) {
			long began = System.nanoTime();
			while (cluster.kills() < this.options.kills) {
				cluster.strike(random, this.options.kills - cluster.kills() > 1 && random.nextInt(8) == 0);
				System.err.printf(Locale.ROOT, "\r%d kills in %d s", cluster.kills(),
						TimeUnit.NANOSECONDS.toSeconds(System.nanoTime() - began));
			}
		}
		System.err.println();
	}

	private ProcessBuilder node(List<String> jvmOptions, String classPath, EmbeddedPostgres postgres) {
		List<String> arguments = new ArrayList<>(jvmOptions);
		arguments.add("-Dspring.datasource.url=" + postgres.getJdbcUrl("postgres", "postgres"));
		arguments.addAll(this.options.jvmOptions);
		arguments.addAll(List.of("-cp", classPath, "dev.toolcall.benchmark.shop.ShopApplication"));
		return Launcher.java(arguments);
	}

	private void print(Map<String, Long> counts, Map<Violation, List<String>> findings) {
		Table work = new Table("figure", "count");
		counts.forEach((name, count) -> work.add(name, count.doubleValue()));
		work.print("Two nodes on PostgreSQL, killed by seed " + this.options.seed);
		Table audit = new Table("a call or conversation that", "found");
		findings.forEach((violation, cases) -> audit.add(violation, cases.size()));
		audit.print("Audit");
		System.out.println();
	}

}
