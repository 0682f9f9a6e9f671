package dev.toolcall.benchmark.driver;

import java.util.ArrayList;
import java.util.List;

import dev.toolcall.benchmark.harness.Figures;

/** The figures of several JVMs that did the same. */
final class Sample {

	private final List<Figures> jvms = new ArrayList<>();

	void add(Figures figures) {
		this.jvms.add(figures);
	}

	double median(String figure) {
		double[] values = this.jvms.stream().mapToDouble((figures) -> figures.get(figure)).sorted().toArray();
		return (values[(values.length - 1) / 2] + values[values.length / 2]) / 2;
	}

	long failures() {
		return this.jvms.stream().mapToLong((figures) -> (long) figures.get(Figures.FAILURES)).sum();
	}

}
