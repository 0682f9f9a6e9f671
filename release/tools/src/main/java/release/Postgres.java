package release;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;

import io.zonky.test.db.postgres.embedded.EmbeddedPostgres;

/**
 * Runs the PostgreSQL that the tests use, until this process is ended.
 */
public final class Postgres {

	private Postgres() {
	}

	public static void main(String[] args) throws IOException, InterruptedException {
		try (EmbeddedPostgres server = EmbeddedPostgres.builder().setPGStartupWait(Duration.ofSeconds(60)).start()) {
			Files.writeString(Path.of(System.getenv("PORTFILE")), String.valueOf(server.getPort()));
			Thread.currentThread().join();
		}
	}

}
