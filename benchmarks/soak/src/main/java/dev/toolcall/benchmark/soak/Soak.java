package dev.toolcall.benchmark.soak;

import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;

import dev.toolcall.benchmark.harness.Fault;
import dev.toolcall.benchmark.harness.Figures;
import dev.toolcall.benchmark.harness.Job;
import dev.toolcall.benchmark.harness.Script;
import reactor.core.publisher.Hooks;

import org.springframework.util.Assert;

/**
 * Runs conversations with faults and cancellations, and compares what is held at rest
 * before and after.
 */
record Soak(Tally tally, List<WayIn> ways) {

	/** Longer than idle connections and threads are kept. */
	private static final Duration FULL_REST = Duration.ofSeconds(75);

	private static final List<Fault> FAULTS = List.of(Fault.values());

	Figures run(Job job) throws InterruptedException {
		Hooks.onErrorDropped(this.tally::addDropped);
		Random seeds = new Random(0);
		load(job, job.warmUp(), seeds);
		Thread.sleep(Math.min(FULL_REST.toMillis(), job.duration().toMillis() / 8));
		Holdings start = Holdings.now();
		load(job, job.duration(), seeds);
		Instant latest = Instant.now().plus(FULL_REST);
		Holdings end;
		do {
			Thread.sleep(1000);
			end = Holdings.now();
		}
		while (end.exceeds(start) && Instant.now().isBefore(latest));
		Figures figures = this.tally.figures().put("grew", end.exceeds(start) ? 1 : 0);
		start.addTo(figures, "start.");
		end.addTo(figures, "end.");
		return figures;
	}

	private void load(Job job, Duration duration, Random seeds) throws InterruptedException {
		Instant end = Instant.now().plus(duration);
		IntStream.range(0, job.concurrency()).mapToObj((variant) -> {
			Random random = new Random(seeds.nextLong());
			return CompletableFuture.runAsync(() -> {
				while (Instant.now().isBefore(end)) {
					call(job.script().withVariant(variant), random);
				}
			}, (task) -> new Thread(task).start());
		}).toList().forEach(CompletableFuture::join);
		for (int variant = 0; variant < job.concurrency(); variant++) {
			forget(variant);
		}
	}

	private void call(Script plain, Random random) {
		Fault fault = (random.nextInt(4) == 0) ? FAULTS.get(random.nextInt(FAULTS.size())) : Fault.NONE;
		Script script = plain.withFault(fault)
			.withStream(random.nextBoolean() ? 200 : 0, 0)
			.withFiles((random.nextInt(8) == 0) ? 1 + random.nextInt(Attachments.MOST) : 0);
		boolean silent = fault == Fault.SILENCE;
		// A failure that meets a cancellation is what Reactor would drop.
		boolean impatient = silent || random.nextInt(fault.survivable() ? 10 : 2) == 0;
		Duration patience = impatient ? Duration.ofNanos(random.nextInt(silent ? 500_000_000 : 60_000_000)) : null;
		this.ways.get(random.nextInt(this.ways.size())).call(script, patience, random);
	}

	/** What was stored is held on purpose, so it must go before anything is counted. */
	private void forget(int variant) throws InterruptedException {
		Instant latest = Instant.now().plus(WayIn.LONGEST_RUN);
		while (!this.ways.stream().allMatch((way) -> way.forget(variant))) {
			Assert.state(Instant.now().isBefore(latest), "A run that was cancelled still holds its conversation");
			Thread.sleep(100);
		}
	}

}
