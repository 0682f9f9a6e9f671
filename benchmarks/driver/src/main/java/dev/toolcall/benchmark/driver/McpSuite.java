package dev.toolcall.benchmark.driver;

import java.io.IOException;
import java.time.Duration;
import java.util.EnumMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

import dev.toolcall.benchmark.driver.ToolSources.Marks;
import dev.toolcall.benchmark.driver.Workload.Column;
import dev.toolcall.benchmark.harness.Figures;
import dev.toolcall.benchmark.harness.Mode;
import dev.toolcall.benchmark.harness.Script;
import dev.toolcall.benchmark.harness.Serving;
import dev.toolcall.benchmark.harness.ToolBox;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;
import reactor.netty.http.client.HttpClient;
import reactor.netty.resources.ConnectionProvider;

/** Puts the same calls to toolcall's MCP server and to Spring AI's, both on Tomcat. */
record McpSuite(Options options, Launcher launcher) {

	private static final int CALLERS = 16;

	private static final List<Column> COLUMNS = List.of(new Column("calls a second", Figures.RATE, 1),
			new Column("CPU us a call", Figures.CPU, 1e6), new Column("allocated KB a call", Figures.ALLOCATED, 1e-3));

	/** Return whether toolcall gave only right results. */
	boolean run() throws IOException, InterruptedException {
		Map<McpContender, Sample> samples = new EnumMap<>(McpContender.class);
		for (int jvm = 0; jvm < this.options.jvms; jvm++) {
			for (McpContender server : McpContender.values()) {
				if (this.options.libraries.contains(server.library)) {
					samples.computeIfAbsent(server, (key) -> new Sample()).add(measure(server));
				}
			}
		}
		Sample.print("tools/call from " + CALLERS + " clients", COLUMNS, samples);
		Sample ours = samples.remove(McpContender.TOOLCALL);
		if (ours == null) {
			return true;
		}
		Table ratios = new Table("figure", "toolcall against", "ratio");
		COLUMNS.forEach((column) -> samples
			.forEach((peer, sample) -> ratios.add(column.heading(), peer, column.of(ours) / column.of(sample))));
		ratios.print("Ratios");
		return ours.failures() == 0;
	}

	private Figures measure(McpContender server) throws IOException, InterruptedException {
		Jvm jvm = server.start(this.launcher);
		ConnectionProvider pool = ConnectionProvider.create("mcp", CALLERS);
		try {
			HttpClient client = HttpClient.create(pool)
				.host("127.0.0.1")
				.port((int) jvm.ask(Serving.READ).get(Serving.PORT));
			List<McpCaller> callers = Stream.generate(() -> new McpCaller(client)).limit(CALLERS).toList();
			AtomicLong failures = new AtomicLong();
			call(callers, this.options.warmUp(), failures);
			Figures before = jvm.ask(Serving.READ);
			long start = System.nanoTime();
			double calls = call(callers, this.options.duration(), failures);
			double seconds = (System.nanoTime() - start) / 1e9;
			Figures after = jvm.ask(Serving.READ);
			jvm.stop();
			return new Figures().put(Figures.RATE, calls / seconds)
				.put(Figures.CPU, (after.get(Figures.CPU) - before.get(Figures.CPU)) / calls)
				.put(Figures.ALLOCATED, (after.get(Figures.ALLOCATED) - before.get(Figures.ALLOCATED)) / calls)
				.put(Figures.FAILURES, failures.doubleValue());
		}
		finally {
			pool.dispose();
		}
	}

	/** Has each caller make one call after another, and returns how many were right. */
	private static double call(List<McpCaller> callers, Duration duration, AtomicLong failures) {
		long end = System.nanoTime() + duration.toNanos();
		return Flux.fromIterable(callers)
			.flatMap((caller) -> Mono.defer(caller::call).thenReturn(true).onErrorResume((ex) -> {
				if (failures.getAndIncrement() == 0) {
					System.err.println("Wrong result: " + ex);
				}
				return Mono.empty();
			}).repeat(() -> System.nanoTime() - end < 0))
			.count()
			.blockOptional()
			.orElseThrow()
			.doubleValue();
	}

	private enum McpContender {

		SPRING_AI_STREAMABLE(Library.SPRING_AI, "spring-ai-mcp", Marks.SPRING_AI_MCP,
				"spring.ai.mcp.server.protocol=streamable"),

		SPRING_AI_STATELESS(Library.SPRING_AI, "spring-ai-mcp", Marks.SPRING_AI_MCP,
				"spring.ai.mcp.server.protocol=stateless"),

		TOOLCALL(Library.TOOLCALL, "mvc", Marks.PLAIN, "toolcall.mcp.serve.tools="
				+ IntStream.range(0, Script.SMALL.tools()).mapToObj(ToolBox::name).collect(Collectors.joining(",")));

		private final Library library;

		private final String module;

		private final Marks marks;

		private final String property;

		McpContender(Library library, String module, Marks marks, String property) {
			this.library = library;
			this.module = module;
			this.marks = marks;
			this.property = property;
		}

		Jvm start(Launcher launcher) throws IOException {
			return launcher.start(new Entry(this.library, Mode.BLOCKING, Entry.COMMON_PROTOCOL),
					List.of(this.library.module, this.module), this.marks,
					Load.served("mcp-" + this, Script.SMALL, "servlet", this.property));
		}

		@Override
		public String toString() {
			return name().toLowerCase(Locale.ROOT).replace('_', '-');
		}

	}

}
