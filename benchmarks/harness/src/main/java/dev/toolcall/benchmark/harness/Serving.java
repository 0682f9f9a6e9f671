package dev.toolcall.benchmark.harness;

import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.lang.management.ManagementFactory;
import java.nio.charset.StandardCharsets;

import org.springframework.core.env.Environment;

/**
 * Leaves the load to the driver, and prints what the process has used so far for each
 * line of its standard input.
 */
public record Serving(Environment environment) implements Trial {

	/** The line that asks for the figures as they are. */
	public static final String READ = "read";

	/** The line that asks for a full collection first, so that the heap is all live. */
	public static final String COLLECT = "collect";

	/** The web server's port. */
	public static final String PORT = "port";

	/** Bytes in use on the heap. */
	public static final String HEAP = "heap";

	/** The most bytes that the heap can have. */
	public static final String MAX_HEAP = "max-heap";

	/** Open sockets. */
	public static final String SOCKETS = "sockets";

	@Override
	public Figures run(Contender contender, Job job) throws IOException {
		BufferedReader input = new BufferedReader(new InputStreamReader(System.in, StandardCharsets.UTF_8));
		for (String line = input.readLine(); line != null; line = input.readLine()) {
			if (line.equals(COLLECT)) {
				ManagementFactory.getMemoryMXBean().gc();
			}
			System.out.println(read());
		}
		return read();
	}

	private Figures read() {
		return new Figures().put(HEAP, (double) ManagementFactory.getMemoryMXBean().getHeapMemoryUsage().getUsed())
			.put(MAX_HEAP, (double) Runtime.getRuntime().maxMemory())
			.put(Figures.CPU, Meters.cpuSeconds())
			.put(Figures.ALLOCATED, Meters.allocatedBytes())
			.put(Figures.MEMORY, Meters.peakResidentBytes())
			.put(Figures.THREADS, ManagementFactory.getThreadMXBean().getPeakThreadCount())
			.put(SOCKETS, (double) Meters.openSockets())
			.put(PORT, this.environment.getRequiredProperty("local.server.port", Integer.class));
	}

}
