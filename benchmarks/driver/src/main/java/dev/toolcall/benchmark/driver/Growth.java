package dev.toolcall.benchmark.driver;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;

import dev.toolcall.benchmark.harness.Figures;
import dev.toolcall.benchmark.harness.Mode;
import dev.toolcall.benchmark.harness.Script;
import dev.toolcall.benchmark.harness.Trial;

/** Measures toolcall at a size and at ten times that size. */
final class Growth {

	/** So that each request offers every tool, which is the most work. */
	private static final String NO_SEARCH = "toolcall.tools.search.enabled=false";

	private final Options options;

	private final Launcher launcher;

	Growth(Options options, Launcher launcher) {
		this.options = options;
		this.launcher = launcher;
	}

	/** Return whether every answer was right. */
	boolean run() throws IOException, InterruptedException {
		Table table = new Table("dimension", "protocol", "size", "CPU ms", "at 10x", "ratio", "allocated MB", "at 10x",
				"ratio", "wall ms", "at 10x", "failures");
		long failures = 0;
		for (Dimension dimension : this.options.dimensions) {
			for (String protocol : this.options.protocols) {
				Entry entry = new Entry(Library.TOOLCALL, Mode.ASYNC, protocol);
				Sample small = new Sample();
				Sample large = new Sample();
				for (int jvm = 0; jvm < this.options.jvms; jvm++) {
					small.add(this.launcher.run(entry, dimension.load(dimension.size)));
					large.add(this.launcher.run(entry, dimension.load(10 * dimension.size)));
				}
				List<Object> row = new ArrayList<>(List.of(dimension, protocol, (double) dimension.size));
				row.addAll(cells(small, large, Figures.CPU, 1e3));
				row.addAll(cells(small, large, Figures.ALLOCATED, 1e-6));
				row.addAll(cells(small, large, Figures.WALL, 1e3).subList(0, 2));
				row.add(small.failures() + large.failures());
				table.add(row.toArray());
				failures += small.failures() + large.failures();
			}
		}
		table.print("Growth: a ratio of 10 is in step with the work");
		return failures == 0;
	}

	private static List<Double> cells(Sample small, Sample large, String figure, double factor) {
		return List.of(small.median(figure) * factor, large.median(figure) * factor,
				large.median(figure) / small.median(figure));
	}

	/** What grows, with its smaller size. */
	enum Dimension {

		START(1000), TOOLS(1000), MESSAGES(1000), CHUNKS(2000), ARGUMENT(100_000), CONVERSATIONS(1000);

		private final int size;

		Dimension(int size) {
			this.size = size;
		}

		Load load(int size) {
			String name = this + "-" + size;
			Script script = Script.SMALL;
			return switch (this) {
				case START -> new Load(name, Trial.START, script.withSize(size, 0), 1, NO_SEARCH);
				case TOOLS -> new Load(name, Trial.ROUNDS, script.withSize(size, 0), 1, NO_SEARCH);
				case MESSAGES -> new Load(name, Trial.ROUNDS, script.withSize(script.tools(), size), 1);
				case CHUNKS -> new Load(name, Trial.ROUNDS, script.withRounds(1).withStream(size, 0), 1);
				case ARGUMENT -> new Load(name, Trial.ROUNDS, script.withRounds(1).withStream(1, size), 1);
				case CONVERSATIONS -> new Load(name, Trial.ROUNDS, script.withDelay(500), size);
			};
		}

		@Override
		public String toString() {
			return name().toLowerCase(Locale.ROOT);
		}

	}

}
