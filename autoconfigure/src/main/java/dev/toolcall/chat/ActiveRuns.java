package dev.toolcall.chat;

import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;

import dev.toolcall.Internal;

import org.springframework.context.SmartLifecycle;

/**
 * The runs that are under way, so that a shutdown lets their running tools finish and be
 * stored. It waits for {@code spring.lifecycle.timeout-per-shutdown-phase} at most.
 */
@Internal
public final class ActiveRuns implements SmartLifecycle {

	/** After the web server and task executors have stopped, and before HTTP clients. */
	public static final int PHASE = 1024;

	private final Set<Run> runs = ConcurrentHashMap.newKeySet();

	private volatile boolean running;

	private volatile boolean stopped;

	/** Return whether the run may start. */
	boolean add(Run run) {
		this.runs.add(run);
		return !this.stopped;
	}

	void remove(Run run) {
		this.runs.remove(run);
	}

	@Override
	public void start() {
		this.stopped = false;
		this.running = true;
	}

	@Override
	public void stop() {
		drain().join();
	}

	@Override
	@SuppressWarnings("FutureReturnValueIgnored")
	public void stop(Runnable callback) {
		drain().thenRun(callback);
	}

	private CompletableFuture<Void> drain() {
		this.stopped = true;
		this.running = false;
		return CompletableFuture.allOf(this.runs.stream().map(Run::drain).toArray(CompletableFuture<?>[]::new));
	}

	@Override
	public boolean isRunning() {
		return this.running;
	}

	@Override
	public int getPhase() {
		return PHASE;
	}

}
