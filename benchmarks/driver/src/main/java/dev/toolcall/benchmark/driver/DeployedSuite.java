package dev.toolcall.benchmark.driver;

import java.io.IOException;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

import dev.toolcall.benchmark.driver.ToolSources.Marks;
import dev.toolcall.benchmark.driver.Workload.Column;
import dev.toolcall.benchmark.driver.Workload.Target;
import dev.toolcall.benchmark.harness.Figures;
import dev.toolcall.benchmark.harness.Mode;
import dev.toolcall.benchmark.harness.Trial;
import dev.toolcall.benchmark.mock.MockServer;
import dev.toolcall.benchmark.mock.SelfSigned;

/** Runs the small and burst workloads over TLS, with Spring Security and metrics on. */
final class DeployedSuite {

	private static final List<Workload> WORKLOADS = List.of(Workload.SMALL, Workload.BURST);

	/** It does what the inline mode does, with a further thread switch. */
	private static final Entry LEFT_OUT = new Entry(Library.LANGCHAIN4J, Mode.BLOCKING, Entry.COMMON_PROTOCOL);

	/** What shows how much was on. */
	private static final List<Column> EVIDENCE = List.of(new Column("security checks", Figures.CHECKS, 1),
			new Column("other observations", Figures.OBSERVATIONS, 1), new Column("conversations", Figures.RUNS, 1));

	private final Options options;

	private final Map<Workload, Map<Entry, Sample>> results = new EnumMap<>(Workload.class);

	DeployedSuite(Options options) {
		this.options = options;
	}

	/** Return whether toolcall gave only right answers. */
	boolean run() throws IOException, InterruptedException {
		try (SelfSigned certificate = new SelfSigned();
				MockServer mock = new MockServer(certificate.forServer());
				Launcher launcher = new Launcher(this.options, mock.baseUrl())) {
			for (int jvm = 0; jvm < this.options.jvms; jvm++) {
				for (Entry entry : entries()) {
					measure(entry, launcher, certificate);
				}
			}
		}
		return print();
	}

	private List<Entry> entries() {
		return this.options.libraries.stream()
			.flatMap((library) -> WORKLOADS.stream()
				.flatMap((workload) -> library.modes(workload).stream())
				.map((mode) -> new Entry(library, mode, Entry.COMMON_PROTOCOL)))
			.distinct()
			.filter((entry) -> !entry.equals(LEFT_OUT) && !workloads(entry).isEmpty())
			.toList();
	}

	private List<Workload> workloads(Entry entry) {
		return WORKLOADS.stream()
			.filter(this.options.workloads::contains)
			.filter((workload) -> entry.library().modes(workload).contains(entry.mode()))
			.toList();
	}

	private void measure(Entry entry, Launcher launcher, SelfSigned certificate)
			throws IOException, InterruptedException {
		// The floor has no tools. In that mode LangChain4j runs
		// them on a thread that does not know the caller.
		boolean guarded = entry.library() != Library.FLOOR && entry.mode() != Mode.ASYNC_INLINE;
		List<String> properties = new ArrayList<>(certificate.trust());
		properties.addAll(List.of("benchmark.guarded=" + guarded, "benchmark.timers=" + timers(entry.library())));
		List<Workload> workloads = workloads(entry);
		Load last = workloads.get(workloads.size() - 1).load();
		Jvm jvm = launcher.start(entry, List.of(entry.library().module, "secured"),
				guarded ? Marks.GUARDED : Marks.PLAIN,
				new Load("deployed", Trial.SECURED, last.script(), last.concurrency(), properties));
		jvm.finish();
		for (Workload workload : workloads) {
			int index = WORKLOADS.indexOf(workload);
			if (jvm.figures().size() <= index) {
				throw jvm.failure();
			}
			this.results.computeIfAbsent(workload, (key) -> new LinkedHashMap<>())
				.computeIfAbsent(entry, (key) -> new Sample())
				.add(jvm.figures().get(index));
		}
	}

	private static String timers(Library library) {
		return switch (library) {
			case FLOOR -> "http.client.requests";
			case SPRING_AI -> "spring.ai.chat.client,gen_ai.client.operation,spring.ai.tool";
			case LANGCHAIN4J -> "gen_ai.client.operation";
			case TOOLCALL ->
				"gen_ai.invoke_agent.duration,gen_ai.client.operation.duration,gen_ai.execute_tool.duration";
		};
	}

	private boolean print() {
		Table ratios = new Table("workload", "figure", "of", "against", "ratio");
		this.results.forEach((workload, samples) -> {
			String name = workload.load().name();
			Sample.print(name + ", deployed", Stream.concat(workload.columns().stream(), EVIDENCE.stream()).toList(),
					samples);
			for (Target target : workload.targets()) {
				target.ratios(samples)
					.forEach((ratio) -> ratios.add(name, target.column().heading(), ratio.of(), ratio.against(),
							ratio.value()));
			}
		});
		ratios.print("Ratios");
		return this.results.values().stream().allMatch(Comparison::isSound);
	}

}
