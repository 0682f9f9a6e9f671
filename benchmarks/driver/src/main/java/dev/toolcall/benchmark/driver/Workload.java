package dev.toolcall.benchmark.driver;

import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Map;

import dev.toolcall.benchmark.harness.Fault;
import dev.toolcall.benchmark.harness.Figures;
import dev.toolcall.benchmark.harness.Script;
import dev.toolcall.benchmark.harness.Trial;

/** What the contenders are compared on. */
enum Workload {

	SMALL, LARGE, STREAM, BURST, SLOW, WEIGHT;

	static final String JARS = "jars";

	static final String JAR_BYTES = "jar-bytes";

	private static final int CHUNKS = 2000;

	private static final Column CPU = new Column("CPU us", Figures.CPU, 1e6);

	private static final Column ALLOCATED = new Column("allocated KB", Figures.ALLOCATED, 1e-3);

	private static final Column CHUNK_CPU = new Column("CPU us a chunk", Figures.CPU, 1e6 / CHUNKS);

	private static final Column BURST_CPU = new Column("CPU s", Figures.CPU, 1);

	private static final Column WALL = new Column("wall ms", Figures.WALL, 1e3);

	private static final Column MEMORY = new Column("peak resident MB", Figures.MEMORY, 1e-6);

	private static final Column THREADS = new Column("peak threads", Figures.THREADS, 1);

	private static final Column ADDED = new Column("added MB", JAR_BYTES, 1e-6);

	private static final Column START = new Column("start to first answer s", Figures.WALL, 1);

	Load load() {
		Script script = switch (this) {
			case SMALL, WEIGHT -> Script.SMALL;
			case LARGE -> Script.SMALL.withSize(128, 100);
			case STREAM -> Script.SMALL.withRounds(1).withStream(CHUNKS, 0);
			case BURST -> Script.SMALL.withDelay(500);
			case SLOW -> Script.SMALL.withRounds(8).withFault(Fault.SLOW_TOOL);
		};
		return new Load(name().toLowerCase(Locale.ROOT), (this == WEIGHT) ? Trial.START : Trial.ROUNDS, script,
				(this == BURST) ? 2000 : 1);
	}

	List<Column> columns() {
		return switch (this) {
			case SMALL, LARGE -> List.of(CPU, ALLOCATED, WALL, MEMORY, THREADS);
			case STREAM -> List.of(CHUNK_CPU, new Column("allocated B a chunk", Figures.ALLOCATED, 1.0 / CHUNKS), WALL);
			case BURST ->
				List.of(WALL, BURST_CPU, new Column("allocated MB", Figures.ALLOCATED, 1e-6), MEMORY, THREADS);
			case SLOW -> List.of(WALL);
			case WEIGHT -> List.of(new Column("added jars", JARS, 1), ADDED, START);
		};
	}

	List<Target> targets() {
		List<Library> peers = List.of(Library.SPRING_AI, Library.LANGCHAIN4J);
		List<Library> springAi = List.of(Library.SPRING_AI);
		return switch (this) {
			case SMALL -> List.of(new Target(CPU, 0.6, peers), new Target(ALLOCATED, 0.35, peers));
			case LARGE -> List.of(new Target(CPU, 0.25, peers), new Target(ALLOCATED, 0.05, peers));
			case STREAM -> List.of(new Target(CHUNK_CPU, 0.55, peers));
			case BURST -> List.of(new Target(BURST_CPU, 0.3, peers), new Target(MEMORY, 0.4, peers),
					new Target(WALL, 1.15, List.of(Library.FLOOR)));
			case SLOW -> List.of();
			case WEIGHT -> List.of(new Target(ADDED, 0.17, springAi), new Target(START, 0.6, springAi));
		};
	}

	/** A figure, with its heading and the factor to the heading's unit. */
	record Column(String heading, String figure, double factor) {

		double of(Sample sample) {
			return sample.median(this.figure) * this.factor;
		}

	}

	/**
	 * The most that toolcall's figure may be, as a share of the best among the rivals.
	 */
	record Target(Column column, double limit, List<Library> rivals) {

		/** Return a ratio for each of toolcall's entries, if a rival has run. */
		List<Ratio> ratios(Map<Entry, Sample> samples) {
			return samples.entrySet()
				.stream()
				.filter((result) -> this.rivals.contains(result.getKey().library()))
				.min(Comparator.comparingDouble((rival) -> this.column.of(rival.getValue())))
				.stream()
				.flatMap((best) -> samples.entrySet()
					.stream()
					.filter((result) -> result.getKey().library() == Library.TOOLCALL)
					.map((ours) -> new Ratio(ours.getKey(), best.getKey(),
							this.column.of(ours.getValue()) / this.column.of(best.getValue()),
							ours.getValue().failures() == 0)))
				.toList();
		}

	}

	/** toolcall's figure as a share of a rival's, and whether its answers were right. */
	record Ratio(Entry of, Entry against, double value, boolean sound) {
	}

}
