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

	/** As {@link #ROUNDS}, with Spring Security and metrics on. */
	String SECURED = "secured";

	/** Serves the driver's requests, and gives what it has used when asked. */
	String SERVE = "serve";

	/** Mixes in faults, and gives the resources held before and after. */
	String SOAK = "soak";

	Figures run(Contender contender, Job job) throws Exception;

}
