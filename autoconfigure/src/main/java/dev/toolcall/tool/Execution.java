package dev.toolcall.tool;

import java.time.Duration;
import java.util.Objects;

import dev.toolcall.concurrent.Handoff;
import dev.toolcall.concurrent.ToolThreads;
import org.apache.commons.logging.Log;
import org.apache.commons.logging.LogFactory;
import org.jspecify.annotations.Nullable;
import reactor.core.publisher.Mono;
import reactor.core.scheduler.Schedulers;

/**
 * Runs a checked call: each attempt within its time limit, and another after a failure if
 * the tool is idempotent.
 */
final class Execution {

	private static final Log logger = LogFactory.getLog(ToolRunner.class);

	private static final Duration FIRST_WAIT = Duration.ofMillis(100);

	private static final int MOST_DOUBLINGS = 5;

	private final ToolInvocation invocation;

	private final ToolFunction tool;

	private final ToolSettings settings;

	private final ToolThreads threads;

	private final Duration timeout;

	Execution(ToolInvocation invocation, ToolFunction tool, ToolSettings settings, ToolThreads threads) {
		this.invocation = invocation;
		this.tool = tool;
		this.settings = settings;
		this.threads = threads;
		this.timeout = Objects.requireNonNullElse(tool.timeout(), settings.timeout());
	}

	/**
	 * Subscribe on a tool's thread: the clock starts then, not while a call is queued.
	 */
	Mono<ToolResult> start() {
		return attempt(0);
	}

	private Mono<ToolResult> attempt(int retries) {
		return Handoff.here(Mono.defer(this::invoke), this.timeout, Outcome.TIMED_OUT)
			.onErrorResume((ex) -> Mono.just(new Outcome(null, ex)))
			.flatMap((outcome) -> conclude(outcome, retries));
	}

	private Mono<Outcome> invoke() {
		try {
			Object returned = this.invocation.invoke();
			if (ReturnValues.isPlain(returned)) {
				return Mono.just(new Outcome(this.invocation.succeed(returned), null));
			}
			// ToolFailures become values, since an error after a time-out has nowhere to
			// go.
			return ReturnValues.await(returned)
				.flatMap(this::succeed)
				.switchIfEmpty(Mono.fromSupplier(() -> new Outcome(this.invocation.succeed(null), null)))
				.onErrorResume((ex) -> Mono.just(new Outcome(null, ex)));
		}
		catch (Throwable ex) {
			return Mono.just(new Outcome(null, ex));
		}
	}

	/** Writing a value may block, as it does to read a file that is in it. */
	private Mono<Outcome> succeed(Object value) {
		Mono<Outcome> written = Mono.fromSupplier(() -> new Outcome(this.invocation.succeed(value), null));
		return Schedulers.isInNonBlockingThread() ? this.threads.offload(written) : written;
	}

	private Mono<ToolResult> conclude(Outcome outcome, int retries) {
		if (outcome.result() != null) {
			return Mono.just(outcome.result());
		}
		Throwable thrown = outcome.thrown();
		if (this.tool.idempotent() && retries < this.settings.retries()
				&& (thrown == null || !ToolFailures.isFinal(thrown))) {
			logger.debug(this.tool + ((thrown != null) ? " failed" : " timed out") + ", and is tried again", thrown);
			return Mono.delay(FIRST_WAIT.multipliedBy(1L << Math.min(retries, MOST_DOUBLINGS)))
				.then(this.threads.onToolThread(attempt(retries + 1)));
		}
		// Logging may block, and a time-out arrives on a thread that must not.
		return this.threads.offload(Mono.fromSupplier(() -> (thrown != null)
				? ToolFailures.toResult(this.invocation, thrown, this.settings.includeErrorMessage()) : timedOut()));
	}

	private ToolResult timedOut() {
		long millis = this.timeout.toMillis();
		logger.warn(this.tool + " did not finish within " + millis + " ms, and was interrupted");
		return this.invocation.fail(ToolError.Type.TIMEOUT,
				"The tool did not finish within " + millis + " ms and was stopped. It may have taken effect.");
	}

	/** How one attempt ended: with a result, with an exception, or else in a time-out. */
	private record Outcome(@Nullable ToolResult result, @Nullable Throwable thrown) {

		static final Outcome TIMED_OUT = new Outcome(null, null);

	}

}
