package dev.toolcall.benchmark.driver;

import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

import dev.toolcall.benchmark.driver.Workload.Ratio;
import dev.toolcall.benchmark.driver.Workload.Target;
import dev.toolcall.benchmark.harness.Figures;

/**
 * Runs the contenders on the workloads, and sets toolcall's ratios beside its targets.
 */
final class Comparison {

	private final Options options;

	private final Launcher launcher;

	private final Table ratios = new Table("workload", "figure", "of", "against", "ratio", "at most", "met");

	Comparison(Options options, Launcher launcher) {
		this.options = options;
		this.launcher = launcher;
	}

	/** Return whether toolcall gave only right answers. A peer's are only printed. */
	boolean run() throws IOException, InterruptedException {
		boolean sound = true;
		for (Workload workload : this.options.workloads) {
			Map<Entry, Sample> samples = measure(workload);
			Sample.print(workload.load().name(), workload.columns(), samples);
			workload.targets().forEach((target) -> compare(workload, target, samples));
			sound &= isSound(samples);
		}
		this.ratios.print("Ratios");
		return sound;
	}

	// The contenders take turns, so that a slow minute
	// of the machine falls on all of them.
	private Map<Entry, Sample> measure(Workload workload) throws IOException, InterruptedException {
		Map<Entry, Sample> samples = new LinkedHashMap<>();
		for (int jvm = 0; jvm < this.options.jvms; jvm++) {
			for (Entry entry : entries(workload)) {
				Figures figures = this.launcher.run(entry, workload.load());
				if (workload == Workload.WEIGHT) {
					weigh(entry.library(), figures);
				}
				samples.computeIfAbsent(entry, (key) -> new Sample()).add(figures);
			}
		}
		return samples;
	}

	private List<Entry> entries(Workload workload) {
		List<Entry> entries = new ArrayList<>();
		for (Library library : this.options.libraries) {
			for (String protocol : (library == Library.TOOLCALL) ? this.options.protocols
					: List.of(Entry.COMMON_PROTOCOL)) {
				library.modes(workload).forEach((mode) -> entries.add(new Entry(library, mode, protocol)));
			}
		}
		return entries;
	}

	private static void weigh(Library library, Figures figures) throws IOException {
		List<Path> added = new ArrayList<>(Build.dependencies(library.module));
		added.removeAll(Build.classPath("harness"));
		figures.put(Workload.JARS, added.size())
			.put(Workload.JAR_BYTES, added.stream().mapToDouble((jar) -> (double) jar.toFile().length()).sum());
	}

	private void compare(Workload workload, Target target, Map<Entry, Sample> samples) {
		for (Ratio ratio : target.ratios(samples)) {
			this.ratios.add(workload.load().name(), target.column().heading(), ratio.of(), ratio.against(),
					ratio.value(), target.limit(), (ratio.value() <= target.limit() && ratio.sound()) ? "yes" : "NO");
		}
	}

	static boolean isSound(Map<Entry, Sample> samples) {
		return samples.entrySet()
			.stream()
			.allMatch((result) -> result.getKey().library() != Library.TOOLCALL || result.getValue().failures() == 0);
	}

}
