package dev.toolcall.benchmark.soak;

import java.time.Duration;
import java.util.Random;

import dev.toolcall.benchmark.harness.Script;
import org.jspecify.annotations.Nullable;

/** One way into the application. */
interface WayIn {

	/** The patience of a caller who does not mean to cancel. */
	Duration LONGEST_RUN = Duration.ofSeconds(30);

	/** Go through a script, or give up after some time, and count the outcome. */
	void call(Script script, @Nullable Duration patience, Random random);

	/** Delete what is stored for a variant, and return whether no run held it. */
	default boolean forget(int variant) {
		return true;
	}

}
