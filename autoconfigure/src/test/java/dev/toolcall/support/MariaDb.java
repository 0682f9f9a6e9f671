package dev.toolcall.support;

import java.io.File;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

import static org.awaitility.Awaitility.await;

/**
 * The one MariaDB server of the tests. Its settings are the awkward ones: small packets,
 * a character set that lacks most letters, and a time zone other than UTC.
 */
public final class MariaDb {

	/**
	 * The shell's input ends with this JVM, however that ends, and so do the server and
	 * its folder.
	 */
	private static final String START = """
			"$1" --no-defaults --datadir="$2" --tmpdir="$2" --socket="$2/socket" --port="$3" --user="$(id -un)" \
			--bind-address=127.0.0.1 --skip-grant-tables --skip-name-resolve --max-allowed-packet=1M \
			--character-set-server=latin1 --default-time-zone=-07:30 --innodb-flush-log-at-trx-commit=0 \
			--innodb-buffer-pool-size=64M --innodb-log-file-size=32M --innodb-file-per-table=0 --debug-no-sync &
			read -r line; kill -9 $!; wait; rm -r "$2"
			""";

	private static Process server;

	private static String url;

	private MariaDb() {
	}

	/** Return whether its tests are to run, which in CI they always are. */
	public static boolean isExpected() {
		return program("mariadbd").isPresent() || "true".equals(System.getenv("CI"));
	}

	/** Return the URL up to a database's name. */
	static synchronized String url() {
		if (url == null) {
			try {
				url = start(program("mariadbd")
					.orElseThrow(() -> new IllegalStateException("mariadb-server is not installed")));
			}
			catch (IOException ex) {
				throw new UncheckedIOException(ex);
			}
		}
		return url;
	}

	private static Optional<Path> program(String name) {
		return Stream.of((System.getenv("PATH") + ":/usr/sbin").split(File.pathSeparator))
			.map((directory) -> Path.of(directory, name))
			.filter(Files::isExecutable)
			.findFirst();
	}

	private static String start(Path program) throws IOException {
		int port;
		try (ServerSocket free = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
			port = free.getLocalPort();
		}
		File log = Files.createDirectories(Path.of("target")).resolve("mariadb-" + port + ".log").toFile();
		List<String> command = new ArrayList<>(List.of("sh", "-c", START, "sh", program.toString(),
				Files.createTempDirectory("toolcall-mariadb").toString(), String.valueOf(port)));
		// A signal to the JVM's process group must leave the shell to clean up.
		program("setsid").ifPresent((setsid) -> command.add(0, setsid.toString()));
		server = new ProcessBuilder(command).redirectErrorStream(true).redirectOutput(log).start();
		String started = "jdbc:mariadb://127.0.0.1:" + port + "/";
		await("MariaDB, whose log is " + log).atMost(Duration.ofSeconds(60))
			.failFast(() -> !server.isAlive())
			.ignoreExceptionsInstanceOf(SQLException.class)
			.untilAsserted(() -> DriverManager.getConnection(started + "?user=root").close());
		return started;
	}

}
