package dev.toolcall.tool;

import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Function;

import dev.toolcall.Internal;
import dev.toolcall.concurrent.CallerContext;
import dev.toolcall.concurrent.Ids;
import dev.toolcall.concurrent.ToolThreads;
import dev.toolcall.model.ToolCall;
import dev.toolcall.schema.json.BindingException;
import org.jspecify.annotations.Nullable;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;
import reactor.core.scheduler.Schedulers;
import reactor.util.context.Context;
import tools.jackson.databind.json.JsonMapper;

import org.springframework.util.Assert;
import org.springframework.util.StringUtils;

/**
 * Takes one call to one result: checks it, asks whether it needs approval, and runs it
 * through the interceptors. No mistake of a model or tool comes out as an error signal.
 */
@Internal
public final class ToolRunner {

	private final ToolSettings settings;

	private final ResultWriter writer;

	private final ToolThreads threads;

	private final Extensions extensions;

	public ToolRunner(ToolSettings settings, JsonMapper mapper, ToolThreads threads, Extensions extensions) {
		this(settings, new ResultWriter(mapper, settings.maxResultBytes()), threads, extensions);
	}

	private ToolRunner(ToolSettings settings, ResultWriter writer, ToolThreads threads, Extensions extensions) {
		this.settings = settings;
		this.writer = writer;
		this.threads = threads;
		this.extensions = extensions;
	}

	/** Return a runner like this one, with one more extension. */
	public <T> ToolRunner plus(Class<T> type, T extension) {
		return new ToolRunner(this.settings, this.writer, this.threads, this.extensions.plus(type, extension));
	}

	public ToolThreads threads() {
		return this.threads;
	}

	public Extensions extensions() {
		return this.extensions;
	}

	/** Return the call's result, or an empty Mono if the call waits for approval. */
	public Mono<ToolResult> run(IncomingCall incoming) {
		List<ToolInterceptor> interceptors = this.extensions.get(ToolInterceptor.class);
		Mono<ToolResult> work = Mono.defer(() -> {
			ToolInvocation invocation = invocation(incoming);
			Mono<ToolResult> next = check(invocation, incoming);
			if (next == null) {
				return Mono.empty();
			}
			return (interceptors.isEmpty() ? next : intercept(invocation, interceptors, next))
				.onErrorResume((ex) -> this.threads.offload(Mono.fromSupplier(() -> failure(invocation, ex))));
		});
		// With no interceptor between them, the check and the tool share one thread.
		return interceptors.isEmpty() ? this.threads.onToolThread(work) : this.threads.offload(work);
	}

	/** Return whether a call would wait for approval, without running it. */
	public Mono<Boolean> needsApproval(IncomingCall incoming) {
		return this.threads.offload(Mono.fromSupplier(() -> check(invocation(incoming), incoming) == null));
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
	public <C> List<List<C>> batches(List<C> calls, Function<C, @Nullable ToolFunction> tools) {
		List<List<C>> batches = new ArrayList<>();
		List<C> open = null;
		for (C call : calls) {
			if (isSequential(tools.apply(call))) {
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

	List<ToolResult> runNow(List<ToolCall> calls, ToolCatalog tools) {
		Context caller = CallerContext.deeper(CallerContext.capture());
		Assert.state(CallerContext.depth(caller) <= CallerContext.MAX_DEPTH,
				"Tools call tools more than " + CallerContext.MAX_DEPTH + " deep. Look for one that calls itself.");
		RunScope scope = new RunScope(Map.of(), null, new ToolState());
		Function<ToolCall, Mono<ToolResult>> runOne = (call) -> {
			String key = Ids.next();
			return run(new DirectCall(call, tools, scope.forCall(call.id(), () -> key)))
				.switchIfEmpty(Mono.fromSupplier(() -> close(call, ToolError.Type.PERMISSION_DENIED,
						"This call needs a person's approval, which cannot be asked for here. It was not run.",
						Suggestions.of(ToolError.Type.PERMISSION_DENIED))));
		};
		return Objects.requireNonNull(Flux.fromIterable(batches(calls, (call) -> tools.find(call.name())))
			.concatMap((batch) -> Flux.fromIterable(batch).flatMapSequential(runOne, batch.size()))
			.collectList()
			.contextWrite(caller)
			.block());
	}

	private ToolInvocation invocation(IncomingCall incoming) {
		return new ToolInvocation(incoming.call(), incoming.tool(), incoming.context(), this.writer);
	}

	/** Return what is to happen to the call, or null if it waits for approval. */
	private @Nullable Mono<ToolResult> check(ToolInvocation invocation, IncomingCall incoming) {
		ToolFunction tool = invocation.tool();
		if (tool == null) {
			return Mono.just(invocation.fail(ToolError.Type.FUNCTION_NOT_FOUND,
					"There is no tool named '" + StringUtils.truncate(invocation.name()) + "'.",
					Suggestions.oneOf(incoming.offered())));
		}
		try {
			invocation.bind();
			for (CallGuard guard : this.extensions.get(CallGuard.class)) {
				if (!guard.permits(invocation)) {
					return Mono.just(ToolFailures.denied(invocation));
				}
			}
			if (!incoming.approved() && requiresApproval(tool, invocation)) {
				return null;
			}
		}
		catch (BindingException ex) {
			return Mono
				.just(invocation.fail(ex.malformed() ? ToolError.Type.INVALID_JSON : ToolError.Type.VALIDATION_ERROR,
						String.valueOf(ex.getMessage())));
		}
		catch (RuntimeException | LinkageError | StackOverflowError ex) {
			return Mono.just(failure(invocation, ex));
		}
		return Mono.defer(() -> {
			incoming.starting();
			return new Execution(invocation, tool, this.settings, this.threads).start();
		});
	}

	private boolean requiresApproval(ToolFunction tool, ToolInvocation invocation) {
		if (tool.approval() || tool.auxiliary()) {
			return tool.approval();
		}
		for (ApprovalPolicy policy : this.extensions.get(ApprovalPolicy.class)) {
			if (policy.requiresApproval(invocation)) {
				return true;
			}
		}
		return false;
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

	/** A call that belongs to no run. */
	private record DirectCall(ToolCall call, ToolCatalog tools, ToolContext context) implements IncomingCall {

		@Override
		public @Nullable ToolFunction tool() {
			return this.tools.find(this.call.name());
		}

		@Override
		public List<ToolFunction> offered() {
			return this.tools.tools();
		}

		@Override
		public boolean approved() {
			return false;
		}

		@Override
		public void starting() {
		}

	}

}
