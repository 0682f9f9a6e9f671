package dev.toolcall.benchmark.soak;

import java.lang.management.BufferPoolMXBean;
import java.lang.management.ManagementFactory;

import dev.toolcall.benchmark.harness.Figures;
import dev.toolcall.benchmark.harness.Meters;
import io.netty.util.internal.PlatformDependent;

/** What the process holds on to. */
record Holdings(long heap, long direct, long threads, long connections) {

	/** Room for caches that fill late. */
	private static final long SLACK_BYTES = 1L << 20;

	static Holdings now() {
		ManagementFactory.getMemoryMXBean().gc();
		long heap = ManagementFactory.getMemoryMXBean().getHeapMemoryUsage().getUsed();
		// Netty keeps its own count of the buffers that it allocates past the JVM's.
		long direct = Math.max(0, PlatformDependent.usedDirectMemory());
		for (BufferPoolMXBean pool : ManagementFactory.getPlatformMXBeans(BufferPoolMXBean.class)) {
			direct += pool.getMemoryUsed();
		}
		return new Holdings(heap, direct, ManagementFactory.getThreadMXBean().getThreadCount(), Meters.openSockets());
	}

	boolean exceeds(Holdings start) {
		return this.heap > start.heap + SLACK_BYTES || this.direct > start.direct + SLACK_BYTES
				|| this.threads > start.threads || this.connections > start.connections;
	}

	void addTo(Figures figures, String prefix) {
		figures.put(prefix + "heap", (double) this.heap)
			.put(prefix + "direct", (double) this.direct)
			.put(prefix + "threads", (double) this.threads)
			.put(prefix + "connections", (double) this.connections);
	}

}
