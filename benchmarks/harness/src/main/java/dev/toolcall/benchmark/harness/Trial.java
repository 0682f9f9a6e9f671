package dev.toolcall.benchmark.harness;

/** A way to measure an application. */
@FunctionalInterface
public interface Trial {

	/** Runs rounds of conversations, and gives the cost of one round. */
	String ROUNDS = "rounds";

	/** Gives the cost from the start of the JVM to the first answer. */
	String START = "start";

	/** Keeps a number of conversations under way, and gives their rate. */
	String THROUGHPUT = "throughput";

	/** Mixes in faults, and gives the resources held before and after. */
	String SOAK = "soak";

	Figures run(Contender contender, Job job) throws Exception;

}
