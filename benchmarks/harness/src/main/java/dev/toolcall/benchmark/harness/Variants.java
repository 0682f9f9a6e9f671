package dev.toolcall.benchmark.harness;

import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;

import org.apache.commons.logging.Log;
import org.apache.commons.logging.LogFactory;
import org.jspecify.annotations.Nullable;

/** Runs variants of a script in turn, and checks each answer. */
final class Variants {

	private static final Log logger = LogFactory.getLog(Variants.class);

	private static final int FAILURES_LOGGED = 3;

	private final List<Conversation> conversations = new ArrayList<>();

	private final List<String> answers = new ArrayList<>();

	private final AtomicInteger runs = new AtomicInteger();

	private final AtomicInteger failures = new AtomicInteger();

	Variants(Contender contender, Script script) {
		this(contender, script, 8);
	}

	Variants(Contender contender, Script script, int count) {
		for (int variant = 0; variant < count; variant++) {
			this.conversations.add(contender.prepare(script.withVariant(variant)));
			this.answers.add(String.join("", script.withVariant(variant).answer()));
		}
	}

	/** Return whether the answer was right; it never completes with an exception. */
	CompletableFuture<Boolean> start() {
		int variant = this.runs.getAndIncrement() % this.answers.size();
		try {
			return this.conversations.get(variant).start().handle((answer, failure) -> check(variant, answer, failure));
		}
		catch (RuntimeException ex) {
			return CompletableFuture.completedFuture(check(variant, null, ex));
		}
	}

	private boolean check(int variant, @Nullable String answer, @Nullable Throwable failure) {
		boolean right = this.answers.get(variant).equals(answer);
		if (!right && this.failures.incrementAndGet() <= FAILURES_LOGGED) {
			logger.error("Wrong answer to variant " + variant + ": " + answer, failure);
		}
		return right;
	}

	int failures() {
		return this.failures.get();
	}

	Figures addCounts(Figures figures) {
		return figures.put(Figures.RUNS, this.runs.get()).put(Figures.FAILURES, failures());
	}

}
