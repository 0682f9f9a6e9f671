package dev.toolcall.benchmark.soak;

import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicLong;

import dev.toolcall.benchmark.harness.Figures;
import dev.toolcall.benchmark.harness.Script;
import dev.toolcall.benchmark.harness.SoakPart;
import org.apache.commons.logging.Log;
import org.apache.commons.logging.LogFactory;

/** Counts what a soak has seen. */
class Tally {

	private static final Log logger = LogFactory.getLog(Tally.class);

	private static final int LOGGED = 20;

	private final Map<SoakPart, Long> parts = new ConcurrentHashMap<>();

	private final AtomicLong wrong = new AtomicLong();

	private final AtomicLong dropped = new AtomicLong();

	void add(SoakPart part) {
		this.parts.merge(part, 1L, Long::sum);
	}

	/** Count an outcome as that part if it was expected, and else as wrong. */
	void add(boolean expected, SoakPart part, Script script, Object outcome) {
		if (expected) {
			add(part);
		}
		else if (this.wrong.incrementAndGet() <= LOGGED) {
			logger.error("Not " + part + ": " + script.question() + " ended in: " + outcome);
		}
	}

	void addAnswer(SoakPart part, Script script, Object answer) {
		boolean right = script.fault().survivable() && String.join("", script.answer()).equals(answer);
		add(right, part, script, answer);
		if (right && script.files() > 0) {
			add(SoakPart.FILES);
		}
	}

	void addDropped(Throwable error) {
		if (this.dropped.incrementAndGet() <= LOGGED) {
			logger.error("Reactor dropped an error", new IllegalStateException("It was dropped here", error));
		}
	}

	Figures figures() {
		Figures figures = new Figures().put(Figures.FAILURES, this.wrong.doubleValue())
			.put("dropped", this.dropped.doubleValue());
		for (SoakPart part : SoakPart.values()) {
			figures.put(part.name(), this.parts.getOrDefault(part, 0L).doubleValue());
		}
		return figures;
	}

}
