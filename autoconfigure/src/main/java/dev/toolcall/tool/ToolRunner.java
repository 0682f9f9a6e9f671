package dev.toolcall.tool;

import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Predicate;

import dev.toolcall.Internal;
import dev.toolcall.concurrent.ToolThreads;
import dev.toolcall.concurrent.UntrustedMark;
import dev.toolcall.model.MediaLimits;
import dev.toolcall.model.ToolCall;
import dev.toolcall.tool.ToolGate.Verdict;
import org.jspecify.annotations.Nullable;
import reactor.core.publisher.Mono;
import reactor.core.scheduler.Schedulers;
import reactor.util.context.ContextView;
import tools.jackson.databind.json.JsonMapper;

/**
 * Takes one call to one result: through the {@link ToolGate}, the interceptors and the
 * tool. No mistake of a model or tool comes out as an error signal.
 */
@Internal
public final class ToolRunner {

	private final ToolSettings settings;

	private final ResultWriter writer;

	private final ToolThreads threads;

	private final Extensions extensions;

	private final ToolGate gate;

	public ToolRunner(ToolSettings settings, JsonMapper mapper, ToolThreads threads, Extensions extensions) {
		this(settings, new ResultWriter(mapper, settings.maxResultBytes(), settings.media()), threads, extensions);
	}

	private ToolRunner(ToolSettings settings, ResultWriter writer, ToolThreads threads, Extensions extensions) {
		this.settings = settings;
		this.writer = writer;
		this.threads = threads;
		this.extensions = extensions;
		this.gate = new ToolGate(settings, extensions);
	}

	/** Return a runner like this one, with one more extension. */
	public <T> ToolRunner plus(Class<T> type, T extension) {
		return new ToolRunner(this.settings, this.writer, this.threads, this.extensions.plus(type, extension));
	}

	public MediaLimits mediaLimits() {
		return this.settings.media();
	}

	public ToolThreads threads() {
		return this.threads;
	}

	public ToolGate gate() {
		return this.gate;
	}

	public Extensions extensions() {
		return this.extensions;
	}

	/** Return the call's result, or an empty Mono if the call waits for approval. */
	public Mono<ToolResult> run(IncomingCall incoming) {
		return Mono.deferContextual((caller) -> {
			UntrustedMark mark = UntrustedMark.within(caller, incoming.afterUntrustedText());
			return run(incoming, caller, mark).contextWrite(mark::putInto)
				.map((result) -> mark.isRaised() ? result.asUntrusted() : result);
		});
	}

	private Mono<ToolResult> run(IncomingCall incoming, ContextView caller, UntrustedMark mark) {
		List<ToolInterceptor> interceptors = this.extensions.get(ToolInterceptor.class);
		Mono<ToolResult> work = Mono.defer(() -> {
			ToolInvocation invocation = invocation(incoming);
			Verdict verdict = check(invocation, incoming, caller);
			if (verdict instanceof Verdict.Waits) {
				return Mono.empty();
			}
			Mono<ToolResult> next = (verdict instanceof Verdict.Ends ends) ? Mono.just(ends.result())
					: (verdict instanceof Verdict.Reviewed)
							? Mono.fromSupplier(() -> this.gate.submit(invocation, incoming, caller))
							: execute(invocation, incoming, mark);
			return (interceptors.isEmpty() ? next : intercept(invocation, interceptors, next))
				.onErrorResume((ex) -> this.threads.offload(Mono.fromSupplier(() -> failure(invocation, ex))));
		});
		// With no interceptor between them, the check and the tool share one thread.
		return interceptors.isEmpty() ? this.threads.onToolThread(work) : this.threads.offload(work);
	}

	/** Return whether a call would wait for approval, without running it. */
	public Mono<Boolean> needsApproval(IncomingCall incoming) {
		return Mono.deferContextual((caller) -> this.threads
			.offload(Mono.fromSupplier(() -> check(invocation(incoming), incoming, caller) instanceof Verdict.Waits)));
	}

	/** Return the result of a call that is closed without being run. */
	public ToolResult close(ToolCall call, ToolError.Type type, String message, String suggestion) {
		return this.writer.failure(call, type, message, suggestion, Duration.ZERO);
	}

	/** Return whether calls to a tool must not overlap others of their reply. */
	public boolean isSequential(@Nullable ToolFunction tool) {
		return !this.settings.parallel() || (tool != null && tool.sequential());
	}

	/** Split calls into the batches that run one after another. */
	public <C> List<List<C>> batches(List<C> calls, Predicate<C> sequential) {
		List<List<C>> batches = new ArrayList<>();
		List<C> open = null;
		for (C call : calls) {
			if (sequential.test(call)) {
				batches.add(List.of(call));
				open = null;
				continue;
			}
			if (open == null) {
				open = new ArrayList<>();
				batches.add(open);
			}
			open.add(call);
		}
		return batches;
	}

	private ToolInvocation invocation(IncomingCall incoming) {
		return new ToolInvocation(incoming.call(), incoming.tool(), incoming.context(), this.writer, this.extensions);
	}

	private Verdict check(ToolInvocation invocation, IncomingCall incoming, ContextView caller) {
		try {
			return this.gate.check(invocation, incoming, caller);
		}
		catch (RuntimeException | LinkageError | StackOverflowError ex) {
			return new Verdict.Ends(failure(invocation, ex));
		}
	}

	private Mono<ToolResult> execute(ToolInvocation invocation, IncomingCall incoming, UntrustedMark mark) {
		ToolFunction tool = Objects.requireNonNull(invocation.tool());
		if (tool.untrusted()) {
			// Before the interceptors, since one may answer from a cache.
			mark.raise();
		}
		return Mono.defer(() -> {
			incoming.starting();
			return new Execution(invocation, tool, this.settings, this.threads).start();
		});
	}

	private Mono<ToolResult> intercept(ToolInvocation invocation, List<ToolInterceptor> interceptors,
			Mono<ToolResult> call) {
		AtomicBoolean used = new AtomicBoolean();
		Mono<ToolResult> chain = Mono
			.defer(() -> used.compareAndSet(false, true) ? this.threads.onToolThread(call)
					: Mono.error(new IllegalStateException("A ToolInterceptor subscribed to 'next' twice. "
							+ "To have a tool retried, mark it idempotent.")))
			.flatMap((result) -> Schedulers.isInNonBlockingThread() ? this.threads.offload(Mono.just(result))
					: Mono.just(result));
		for (int i = interceptors.size() - 1; i >= 0; i--) {
			ToolInterceptor interceptor = interceptors.get(i);
			Mono<ToolResult> next = chain;
			chain = Mono.defer(() -> interceptor.intercept(invocation, next));
		}
		return chain.switchIfEmpty(Mono.error(() -> new IllegalStateException("A ToolInterceptor gave no result.")));
	}

	private ToolResult failure(ToolInvocation invocation, Throwable thrown) {
		return ToolFailures.toResult(invocation, thrown, this.settings.includeErrorMessage());
	}

}
