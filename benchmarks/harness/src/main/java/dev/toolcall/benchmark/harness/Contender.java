package dev.toolcall.benchmark.harness;

/** A library under measurement. Each application has one such bean. */
@FunctionalInterface
public interface Contender {

	/**
	 * Does what need not be done again for each run of the script. It is not measured.
	 */
	Conversation prepare(Script script);

}
