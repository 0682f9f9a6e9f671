package dev.toolcall.benchmark.harness;

import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.nio.file.Path;
import java.text.ParseException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;

import jdk.jfr.Configuration;
import jdk.jfr.Recording;

/** Starts the job's conversations at once, waits for them all, and does so again. */
public final class Rounds implements Trial {

	private static final Duration SLICE = Duration.ofSeconds(2);

	/** The JIT is at rest once it takes no more than this of a slice. */
	private static final double BUSY_SECONDS = 0.2;

	/** How long to wait for that, counted from the start of the warm-up. */
	private static final Duration PATIENCE = Duration.ofSeconds(60);

	/** With three turns each, enough for the JIT's last tier to take once-a-turn code. */
	private static final int LEAST_CONVERSATIONS = 6000;

	/** A slow peer would need many minutes for more, so short ones make up the rest. */
	private static final int LEAST_STREAMS = 1000;

	private static final int SHORT_STREAM_CHUNKS = 20;

	private final ExecutorService callers = Executors.newCachedThreadPool();

	private final int step;

	Rounds() {
		this(Integer.MAX_VALUE);
	}

	/** Create rounds that grow to their size by so many conversations at a time. */
	public Rounds(int step) {
		this.step = step;
	}

	@Override
	public Figures run(Contender contender, Job job) throws IOException, ParseException {
		Path file = job.recording();
		if (file != null) {
			// The first recording discards compiled code, so it comes before the warm-up.
			record(file).close();
		}
		Variants variants = new Variants(contender, job.script());
		// Without its waits, a script runs often enough to be compiled.
		Variants quick = new Variants(contender, job.script().withDelay(0).withFault(Fault.NONE));
		int failedEarly = job.script().streamed() ? runShortStreams(contender, job) : 0;
		warmUp(job.script().streamed() ? LEAST_STREAMS : LEAST_CONVERSATIONS, job.warmUp(), () -> quick.start().join());
		for (int size = this.step; size < job.concurrency(); size += this.step) {
			round(variants, job.with(job.script(), size, job.warmUp()));
		}
		round(variants, job);
		Figures figures;
		try (Recording recording = (file != null) ? record(file) : null) {
			figures = measure(variants, job);
			if (recording != null) {
				recording.stop();
			}
		}
		return variants.addCounts(figures).put(Figures.FAILURES, variants.failures() + quick.failures() + failedEarly);
	}

	/** Return how many failed. */
	private static int runShortStreams(Contender contender, Job job) {
		Variants streams = new Variants(contender, job.script().withDelay(0).withStream(SHORT_STREAM_CHUNKS, 0));
		long end = System.nanoTime() + job.warmUp().toNanos();
		for (int i = 0; i < LEAST_CONVERSATIONS && System.nanoTime() - end < 0; i++) {
			streams.start().join();
		}
		return streams.failures();
	}

	private Figures measure(Variants variants, Job job) {
		double allocated = Meters.allocatedBytes();
		double cpu = Meters.cpuSeconds();
		long start = System.nanoTime();
		int rounds = repeat(job.duration(), () -> round(variants, job));
		return new Figures().put(Figures.WALL, (System.nanoTime() - start) / 1e9 / rounds)
			.put(Figures.CPU, (Meters.cpuSeconds() - cpu) / rounds)
			.put(Figures.ALLOCATED, (Meters.allocatedBytes() - allocated) / rounds)
			.put(Figures.MEMORY, Meters.peakResidentBytes())
			.put(Figures.THREADS, ManagementFactory.getThreadMXBean().getPeakThreadCount());
	}

	private void round(Variants variants, Job job) {
		boolean ownThreads = job.mode().blocks() && job.concurrency() > 1;
		List<CompletableFuture<Boolean>> started = new ArrayList<>(job.concurrency());
		for (int i = 0; i < job.concurrency(); i++) {
			started.add(ownThreads ? CompletableFuture.supplyAsync(() -> variants.start().join(), this.callers)
					: variants.start());
		}
		started.forEach(CompletableFuture::join);
	}

	// On few cores the JIT takes long, and longer for one library than for another.
	// It also rests between tiers, so its rest alone does not show that it is done.
	private static void warmUp(int least, Duration longest, Runnable action) {
		long start = System.nanoTime();
		int count = 0;
		boolean more = true;
		while (more) {
			double before = Meters.compilerSeconds();
			count += repeat(SLICE, action);
			Duration spent = Duration.ofNanos(System.nanoTime() - start);
			boolean compiling = Meters.compilerSeconds() - before > BUSY_SECONDS && spent.compareTo(PATIENCE) < 0;
			more = (count < least || compiling) && spent.compareTo(longest) < 0;
		}
	}

	private static int repeat(Duration duration, Runnable action) {
		long end = System.nanoTime() + duration.toNanos();
		int count = 0;
		do {
			action.run();
			count++;
		}
		while (System.nanoTime() - end < 0);
		return count;
	}

	private static Recording record(Path file) throws IOException, ParseException {
		Recording recording = new Recording(Configuration.getConfiguration("profile"));
		recording.enable("jdk.ExecutionSample").withPeriod(Duration.ofMillis(2));
		recording.setDestination(file);
		recording.start();
		return recording;
	}

}
