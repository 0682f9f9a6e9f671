package dev.toolcall.benchmark.driver;

import java.io.IOException;
import java.sql.SQLException;
import java.util.Locale;

import dev.toolcall.benchmark.mock.MockServer;
import picocli.CommandLine;

/** The program behind {@code benchmarks/run}. */
public final class Benchmarks {

	private Benchmarks() {
	}

	public static void main(String[] args) throws Exception {
		Options options = new Options();
		CommandLine line = new CommandLine(options).setCaseInsensitiveEnumValuesAllowed(true);
		line.setExecutionStrategy((parsed) -> CommandLine.printHelpIfRequested(parsed) ? 0 : run(options));
		System.exit(line.execute(args));
	}

	private static int run(Options options) {
		System.out.printf(Locale.ROOT, "Java %s, %d cores, %s%n", Runtime.version(),
				Runtime.getRuntime().availableProcessors(), String.join(" ", Launcher.JVM_OPTIONS));
		try (MockServer mock = new MockServer(); Launcher launcher = new Launcher(options, mock.baseUrl())) {
			boolean sound = switch (options.suite) {
				case COMPARE -> new Comparison(options, launcher).run();
				case GROWTH -> new Growth(options, launcher).run();
				case DEPLOYED -> new DeployedSuite(options).run();
				case MCP -> new McpSuite(options, launcher).run();
				case STREAMS -> new StreamsSuite(options).run();
				case SOAK -> new SoakSuite(options, launcher).run();
				case CRASH -> new CrashSuite(options).run();
				case POSTGRES -> new PostgresSuite(options, launcher).run();
			};
			return sound ? 0 : 1;
		}
		catch (IOException | SQLException | InterruptedException ex) {
			System.err.println(ex.getMessage());
			return 1;
		}
	}

}
