package dev.toolcall.benchmark.secured;

import java.io.IOException;
import java.text.ParseException;
import java.time.Duration;
import java.util.List;

import dev.toolcall.benchmark.harness.Contender;
import dev.toolcall.benchmark.harness.Figures;
import dev.toolcall.benchmark.harness.Job;
import dev.toolcall.benchmark.harness.Rounds;
import dev.toolcall.benchmark.harness.Script;
import dev.toolcall.benchmark.harness.ToolBox;
import dev.toolcall.benchmark.harness.Trial;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.Timer;
import io.micrometer.core.instrument.search.Search;

import org.springframework.util.Assert;

/**
 * Measures the job's script alone and with no waits, and then as a burst if the job is
 * one: both need the same warm-up. It gives no figures unless all that should be on is.
 *
 * @param meters the application's registry
 * @param timers those that each conversation must add to
 * @param guarded whether the tools demand a role
 */
record SecuredRounds(MeterRegistry meters, List<String> timers, boolean guarded) implements Trial {

	private static final String AUTHORIZATIONS = "spring.security.authorizations";

	/** More at once would outlast the clients' time-outs on a small machine. */
	private static final int HANDSHAKES = 700;

	@Override
	public Figures run(Contender contender, Job job) throws IOException, ParseException {
		Assert.state(job.baseUrl().startsWith("https:"), "The model is not behind TLS");
		Script quick = job.script().withDelay(0);
		Assert.state(!this.guarded || isRefused(new SignedIn(contender, "GUEST"), quick),
				"A user without the role ran the tools");
		SignedIn users = new SignedIn(contender, ToolBox.ROLE);
		Figures alone = measure(users, job.with(quick, 1, job.warmUp()), 0);
		if (job.concurrency() == 1) {
			return alone;
		}
		System.out.println(alone);
		return measure(users, job.with(job.script(), job.concurrency(), Duration.ZERO), alone.get(Figures.FAILURES));
	}

	// The mock refuses to go on without the tools' results.
	private static boolean isRefused(Contender contender, Script script) {
		try {
			contender.prepare(script).start().join();
			return false;
		}
		catch (RuntimeException expected) {
			return true;
		}
	}

	private Figures measure(SignedIn users, Job job, double earlierFailures) throws IOException, ParseException {
		Figures figures = new Rounds(HANDSHAKES).run(users, job);
		double started = (double) users.conversations();
		double answered = started - earlierFailures - figures.get(Figures.FAILURES);
		Assert.state(answered > 0, "No conversation had the right answer");
		for (String timer : this.timers) {
			Assert.state(count(this.meters.find(timer)) >= answered, () -> "Conversations are missing from " + timer);
		}
		double checks = count(this.meters.find(AUTHORIZATIONS));
		int calls = job.script().calls().stream().mapToInt(List::size).sum();
		Assert.state(!this.guarded || checks >= answered * calls, "Calls ran that Spring Security did not check");
		// Only an observation's timer has this tag.
		double observations = count(Search.in(this.meters).tagKeys("error"));
		return figures.put(Figures.RUNS, started)
			.put(Figures.CHECKS, checks / started)
			.put(Figures.OBSERVATIONS, (observations - checks) / started);
	}

	private static double count(Search search) {
		return (double) search.timers().stream().mapToLong(Timer::count).sum();
	}

}
