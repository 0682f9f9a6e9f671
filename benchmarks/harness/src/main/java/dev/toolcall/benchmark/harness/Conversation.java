package dev.toolcall.benchmark.harness;

import java.util.concurrent.CompletableFuture;

/** A script that is ready to be run any number of times. */
@FunctionalInterface
public interface Conversation {

	/** Runs the script once, to its answer. In a mode that blocks, so may this. */
	CompletableFuture<String> start();

}
