package dev.toolcall.benchmark.driver;

import java.time.Duration;
import java.util.List;

import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** The command line. */
@Command(name = "benchmarks/run", sortOptions = false, usageHelpWidth = 110)
final class Options {

	@Parameters(arity = "0..1", paramLabel = "SUITE",
			description = "compare (the default), growth, deployed, mcp, streams, soak, crash or postgres.")
	Suite suite = Suite.COMPARE;

	@Option(names = { "-w", "--workloads" }, split = ",", paramLabel = "NAME",
			description = "small, large, stream, burst, slow, weight. Default: all.")
	List<Workload> workloads = List.of(Workload.values());

	@Option(names = { "-c", "--contenders" }, split = ",", paramLabel = "NAME",
			description = "floor, spring-ai, langchain4j, toolcall. Default: all.")
	List<Library> libraries = List.of(Library.values());

	@Option(names = { "-d", "--dimensions" }, split = ",", paramLabel = "NAME",
			description = "For growth: start, tools, messages, chunks, argument, conversations. Default: all.")
	List<Growth.Dimension> dimensions = List.of(Growth.Dimension.values());

	@Option(names = { "-p", "--protocols" }, split = ",", paramLabel = "NAME",
			description = "toolcall's: chat-completions (the default), responses, anthropic.")
	List<String> protocols = List.of(Entry.COMMON_PROTOCOL);

	@Option(names = "--servers", split = ",", paramLabel = "NAME",
			description = "For streams: mvc, webflux, webflux-http2. Default: all.")
	List<StreamsSuite.ChatServer> servers = List.of(StreamsSuite.ChatServer.values());

	@Option(names = "--streams", paramLabel = "COUNT", description = "For streams: the most to open. Default: 20000.")
	int streams = 20_000;

	@Option(names = { "-n", "--jvms" }, description = "JVMs for each figure, of which the median counts. Default: 3.")
	int jvms = 3;

	@Option(names = "--warm-up", paramLabel = "SECONDS",
			description = "The longest warm-up. Default: 600; for growth 60; for mcp 40; for soak and postgres 30.")
	@Nullable Integer warmUp;

	@Option(names = { "-s", "--seconds" },
			description = "Seconds to measure. Default: 5; for mcp 10; for postgres 20; for soak 600.")
	@Nullable Integer seconds;

	@Option(names = "--kills", description = "For crash: how often a node is killed. Default: 200.")
	int kills = 200;

	@Option(names = "--seed", description = "For crash: chooses the load and the kills. Default: 1.")
	long seed = 1;

	@Option(names = "--jfr", description = "Record each measurement, and print its hot spots.")
	boolean record;

	@Option(names = "--constraints", description = "Put @NotBlank, @Min and @Max on toolcall's tools.")
	boolean constraints;

	@Option(names = "-J", paramLabel = "OPTION",
			description = "An option for each measured JVM, such as -J-Dname=value.")
	List<String> jvmOptions = List.of();

	@Option(names = { "-h", "--help" }, usageHelp = true, description = "Print this.")
	boolean help;

	Duration warmUp() {
		return Duration.ofSeconds((this.warmUp != null) ? this.warmUp : this.suite.warmUp);
	}

	Duration duration() {
		return Duration.ofSeconds((this.seconds != null) ? this.seconds : this.suite.seconds);
	}

	enum Suite {

		COMPARE(600, 5), GROWTH(60, 5), DEPLOYED(600, 5), MCP(40, 10), STREAMS(0, 5), SOAK(30, 600), CRASH(0, 0),
		POSTGRES(30, 20);

		private final int warmUp;

		private final int seconds;

		Suite(int warmUp, int seconds) {
			this.warmUp = warmUp;
			this.seconds = seconds;
		}

	}

}
