package dev.toolcall.benchmark.harness;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Collectors;

/** Named numbers, which a measured JVM hands to the driver as one line of its output. */
public final class Figures {

	/** Seconds of CPU, without the JIT compiler's. */
	public static final String CPU = "cpu";

	/** Bytes allocated on the heap. */
	public static final String ALLOCATED = "allocated";

	/** Seconds by the clock. */
	public static final String WALL = "wall";

	/** Peak resident memory, in bytes. */
	public static final String MEMORY = "memory";

	/** Peak number of threads. */
	public static final String THREADS = "threads";

	/** Conversations that were started, those of the warm-up included. */
	public static final String RUNS = "runs";

	/** Conversations that did not end as they should, those of the warm-up included. */
	public static final String FAILURES = "failures";

	/** Conversations a second. */
	public static final String RATE = "rate";

	/** Spring Security's authorizations in a conversation. */
	public static final String CHECKS = "checks";

	/** Other observations in a conversation. */
	public static final String OBSERVATIONS = "observations";

	private static final String PREFIX = "FIGURES ";

	private final Map<String, Double> values = new LinkedHashMap<>();

	/** Return each line of figures in a JVM's output. */
	public static List<Figures> find(List<String> output) {
		return output.stream().filter((line) -> line.startsWith(PREFIX)).map((line) -> {
			Figures figures = new Figures();
			for (String pair : line.substring(PREFIX.length()).split(" ", -1)) {
				String[] parts = pair.split("=", 2);
				figures.put(parts[0], Double.parseDouble(parts[1]));
			}
			return figures;
		}).toList();
	}

	public Figures put(String name, double value) {
		this.values.put(name, value);
		return this;
	}

	public double get(String name) {
		return Objects.requireNonNull(this.values.get(name), name);
	}

	@Override
	public String toString() {
		return this.values.entrySet()
			.stream()
			.map((entry) -> entry.getKey() + "=" + entry.getValue())
			.collect(Collectors.joining(" ", PREFIX, ""));
	}

}
