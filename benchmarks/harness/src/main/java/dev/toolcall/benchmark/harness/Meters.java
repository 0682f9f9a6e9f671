package dev.toolcall.benchmark.harness;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.lang.management.ManagementFactory;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;

import javax.management.JMException;
import javax.management.ObjectName;

/** Reads what this process has used, from the JVM and from Linux's {@code /proc}. */
public final class Meters {

	private static final Path SELF = Path.of("/proc/self");

	private static final double TICKS_PER_SECOND = 100;

	private Meters() {
	}

	/**
	 * Return the CPU time of all threads, ended ones included, less the JIT compiler's.
	 */
	static double cpuSeconds() {
		return ticks(read(SELF.resolve("stat"))) / TICKS_PER_SECOND - compilerSeconds();
	}

	static double compilerSeconds() {
		long ticks = 0;
		for (Path thread : list(SELF.resolve("task"))) {
			String stat = read(thread.resolve("stat"));
			if (stat.contains(" CompilerThre")) {
				ticks += ticks(stat);
			}
		}
		return ticks / TICKS_PER_SECOND;
	}

	// User and system time are the 12th and 13th fields
	// after the name, which may hold spaces.
	private static long ticks(String stat) {
		String[] fields = stat.substring(stat.lastIndexOf(')') + 2).split(" ", -1);
		return Long.parseLong(fields[11]) + Long.parseLong(fields[12]);
	}

	/** Return the heap allocated by all threads, ended ones included. */
	static double allocatedBytes() {
		try {
			ObjectName threading = new ObjectName(ManagementFactory.THREAD_MXBEAN_NAME);
			return ((Number) ManagementFactory.getPlatformMBeanServer()
				.getAttribute(threading, "TotalThreadAllocatedBytes")).doubleValue();
		}
		catch (JMException ex) {
			throw new IllegalStateException("This JVM does not count allocation. Use Java 17.0.9 or later.", ex);
		}
	}

	static double peakResidentBytes() {
		return read(SELF.resolve("status")).lines()
			.filter((line) -> line.startsWith("VmHWM:"))
			.mapToDouble((line) -> Double.parseDouble(line.replaceAll("\\D", "")) * 1024)
			.findFirst()
			.orElseThrow(() -> new IllegalStateException("This kernel does not report peak resident memory"));
	}

	public static long openSockets() {
		return list(SELF.resolve("fd")).stream().filter(Meters::isSocket).count();
	}

	private static boolean isSocket(Path descriptor) {
		try {
			return Files.readSymbolicLink(descriptor).toString().startsWith("socket:");
		}
		catch (IOException closedMeanwhile) {
			return false;
		}
	}

	private static String read(Path file) {
		try {
			return Files.readString(file);
		}
		catch (IOException threadEndedMeanwhile) {
			return "";
		}
	}

	private static List<Path> list(Path directory) {
		try (Stream<Path> files = Files.list(directory)) {
			return files.toList();
		}
		catch (IOException ex) {
			throw new UncheckedIOException(ex);
		}
	}

}
