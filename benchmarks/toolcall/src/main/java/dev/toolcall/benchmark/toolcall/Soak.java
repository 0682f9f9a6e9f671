package dev.toolcall.benchmark.toolcall;

import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.IntStream;

import dev.toolcall.benchmark.harness.Contender;
import dev.toolcall.benchmark.harness.Fault;
import dev.toolcall.benchmark.harness.Figures;
import dev.toolcall.benchmark.harness.Job;
import dev.toolcall.benchmark.harness.Script;
import dev.toolcall.benchmark.harness.Trial;
import dev.toolcall.chat.ChatException;
import dev.toolcall.chat.ChatOrchestrator;
import dev.toolcall.chat.ChatRequest;
import org.apache.commons.logging.Log;
import org.apache.commons.logging.LogFactory;
import reactor.core.publisher.Mono;
import reactor.util.retry.Retry;

/**
 * Runs conversations with faults and cancellations, and compares what is held at rest
 * before and after.
 */
final class Soak implements Trial {

	private static final Log logger = LogFactory.getLog(Soak.class);

	/** Longer than idle connections and threads are kept. */
	private static final Duration FULL_REST = Duration.ofSeconds(75);

	private static final Duration LONGEST_RUN = Duration.ofSeconds(30);

	private static final List<Fault> FAULTS = List.of(Fault.values());

	private final ChatOrchestrator orchestrator;

	private final AtomicLong answered = new AtomicLong();

	private final AtomicLong failed = new AtomicLong();

	private final AtomicLong cancelled = new AtomicLong();

	private final AtomicLong wrong = new AtomicLong();

	Soak(ChatOrchestrator orchestrator) {
		this.orchestrator = orchestrator;
	}

	@Override
	public Figures run(Contender contender, Job job) throws InterruptedException {
		load(job, job.warmUp());
		Thread.sleep(Math.min(FULL_REST.toMillis(), job.duration().toMillis() / 8));
		Holdings start = Holdings.now();
		load(job, job.duration());
		Instant latest = Instant.now().plus(FULL_REST);
		Holdings end;
		do {
			Thread.sleep(1000);
			end = Holdings.now();
		}
		while (end.exceeds(start) && Instant.now().isBefore(latest));
		Figures figures = new Figures().put("answered", this.answered.doubleValue())
			.put("failed", this.failed.doubleValue())
			.put("cancelled", this.cancelled.doubleValue())
			.put("grew", end.exceeds(start) ? 1 : 0)
			.put(Figures.FAILURES, this.wrong.doubleValue());
		start.addTo(figures, "start.");
		end.addTo(figures, "end.");
		return figures;
	}

	private void load(Job job, Duration duration) throws InterruptedException {
		Instant end = Instant.now().plus(duration);
		List<Thread> callers = new ArrayList<>();
		for (int i = 0; i < job.concurrency(); i++) {
			Script script = job.script().withVariant(i);
			Random random = new Random(i);
			Thread caller = new Thread(() -> {
				while (Instant.now().isBefore(end)) {
					converse(vary(script, random), random);
				}
			});
			caller.start();
			callers.add(caller);
		}
		for (Thread caller : callers) {
			caller.join();
		}
		IntStream.range(0, job.concurrency()).forEach(this::forget);
	}

	/** What was stored is held on purpose, so it must go before anything is counted. */
	private void forget(int caller) {
		this.orchestrator.conversation(conversationId(caller))
			.deleteAsync()
			.retryWhen(Retry.fixedDelay(10, Duration.ofMillis(100)))
			.block();
	}

	private static String conversationId(int caller) {
		return "soak-" + caller;
	}

	private static Script vary(Script script, Random random) {
		Fault fault = (random.nextInt(4) == 0) ? FAULTS.get(random.nextInt(FAULTS.size())) : Fault.NONE;
		return script.withFault(fault).withStream(random.nextBoolean() ? 200 : 0, 0);
	}

	private void converse(Script script, Random random) {
		ChatRequest request = this.orchestrator.request().user(script.question());
		boolean stored = random.nextInt(4) == 0;
		request = stored ? request.conversation(conversationId(script.variant())) : request;
		boolean silent = script.fault() == Fault.SILENCE;
		boolean impatient = silent || random.nextInt(10) == 0;
		Duration patience = impatient ? Duration.ofNanos(random.nextInt(silent ? 500_000_000 : 20_000_000))
				: LONGEST_RUN;
		try {
			String answer = ToolcallContender.answer(request, script).timeout(patience, Mono.empty()).block();
			if (answer == null) {
				count(impatient, this.cancelled, script, "no end");
			}
			else {
				count(script.fault().survivable() && answer.equals(String.join("", script.answer())), this.answered,
						script, answer);
			}
		}
		catch (ChatException ex) {
			// The caller's last run may have been cancelled only a moment ago.
			boolean busy = stored && ex.reason() == ChatException.Reason.CONVERSATION_BUSY;
			count(busy || !script.fault().survivable(), this.failed, script, ex);
		}
		catch (RuntimeException ex) {
			count(false, this.failed, script, ex);
		}
	}

	private void count(boolean expected, AtomicLong counter, Script script, Object outcome) {
		if (expected) {
			counter.incrementAndGet();
		}
		else if (this.wrong.incrementAndGet() <= 20) {
			logger.error(script.question() + " ended in: " + outcome);
		}
	}

}
