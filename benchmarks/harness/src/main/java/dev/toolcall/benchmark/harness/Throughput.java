package dev.toolcall.benchmark.harness;

import java.io.IOException;
import java.util.Collections;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;

/**
 * Keeps the job's conversations under way. It begins when its standard input closes, so
 * that several JVMs measure the same seconds.
 */
public final class Throughput implements Trial {

	/** The line that says that the JVM waits to begin. */
	public static final String READY = "READY";

	@Override
	public Figures run(Contender contender, Job job) throws IOException, InterruptedException, ExecutionException {
		Variants variants = new Variants(contender, job.script());
		System.out.println(READY);
		System.in.readAllBytes();
		long start = System.nanoTime() + job.warmUp().toNanos();
		long end = start + job.duration().toNanos();
		Callable<Integer> caller = () -> {
			int answered = 0;
			while (System.nanoTime() - end < 0) {
				boolean right = variants.start().join();
				long now = System.nanoTime();
				answered += (right && now - start >= 0 && now - end < 0) ? 1 : 0;
			}
			return answered;
		};
		double answered = 0;
		ExecutorService callers = Executors.newFixedThreadPool(job.concurrency());
		for (Future<Integer> count : callers.invokeAll(Collections.nCopies(job.concurrency(), caller))) {
			answered += count.get();
		}
		return variants.addCounts(new Figures().put(Figures.RATE, answered * 1000 / job.duration().toMillis()));
	}

}
