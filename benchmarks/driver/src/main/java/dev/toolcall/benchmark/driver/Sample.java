package dev.toolcall.benchmark.driver;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

import dev.toolcall.benchmark.driver.Workload.Column;
import dev.toolcall.benchmark.harness.Figures;

/** The figures of several JVMs that did the same. */
final class Sample {

	private final List<Figures> jvms = new ArrayList<>();

	/** Prints a table with a row for each contender. */
	static void print(String title, List<Column> columns, Map<?, Sample> samples) {
		Table table = new Table(row("contender", columns.stream().map(Column::heading), "failures"));
		samples.forEach((contender, sample) -> table
			.add(row(contender, columns.stream().map((column) -> column.of(sample)), sample.failures())));
		table.print(title);
	}

	private static Object[] row(Object first, Stream<?> middle, Object last) {
		return Stream.concat(Stream.concat(Stream.of(first), middle), Stream.of(last)).toArray();
	}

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
