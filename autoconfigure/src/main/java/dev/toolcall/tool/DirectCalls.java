package dev.toolcall.tool;

import java.util.List;
import java.util.Map;
import java.util.Objects;

import dev.toolcall.concurrent.CallerContext;
import dev.toolcall.concurrent.Ids;
import dev.toolcall.concurrent.WaitingThread;
import dev.toolcall.model.ToolCall;
import org.jspecify.annotations.Nullable;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;
import reactor.util.context.Context;

import org.springframework.util.Assert;

/**
 * Runs the calls of one reply outside any run, where no call can wait for a person.
 */
final class DirectCalls {

	private final ToolRunner runner;

	private final ToolCatalog tools;

	private final RunScope scope = new RunScope(Map.of(), null, new ToolState());

	private final boolean filtered;

	/** Why the calls that must follow those so far cannot run, if they cannot. */
	private volatile @Nullable String obstacle;

	DirectCalls(ToolRunner runner, ToolCatalog tools, boolean filtered) {
		this.filtered = filtered;
		this.runner = runner;
		this.tools = tools;
	}

	List<ToolResult> run(List<ToolCall> given) {
		List<ToolCall> calls = given.stream().map(ToolCall::withBareName).toList();
		Context caller = CallerContext.deeper(CallerContext.capture());
		Assert.state(CallerContext.depth(caller) <= CallerContext.MAX_DEPTH,
				"Tools call tools more than " + CallerContext.MAX_DEPTH + " deep. Look for one that calls itself.");
		Mono<List<ToolResult>> results = Flux
			.fromIterable(this.runner.batches(calls, (call) -> this.runner.isSequential(this.tools.find(call.name()))))
			.concatMap((batch) -> (this.obstacle != null) ? Flux.fromIterable(batch).map(this::skip)
					: Flux.fromIterable(batch).flatMapSequential(this::run, batch.size()))
			.collectList();
		return Objects.requireNonNull(WaitingThread.await(named(calls, results).contextWrite(caller)));
	}

	/** Only a review needs its caller's name, which a run would have settled. */
	private <T> Mono<T> named(List<ToolCall> calls, Mono<T> work) {
		boolean reviewed = calls.stream()
			.map((call) -> this.tools.find(call.name()))
			.anyMatch((tool) -> tool != null && tool.isReviewed());
		List<ReviewStep> steps = reviewed ? this.runner.extensions().get(ReviewStep.class) : List.of();
		return steps.isEmpty() ? work : steps.get(0).asCaller(work);
	}

	private Mono<ToolResult> run(ToolCall call) {
		String key = Ids.next();
		return this.runner
			.run(new DirectCall(call, this.tools, this.scope.forCall(call.id(), () -> key), this.filtered))
			.doOnNext((result) -> {
				if (result.reviewId() != null) {
					this.obstacle = "waits for review";
				}
			})
			.switchIfEmpty(Mono.fromSupplier(() -> refuse(call)));
	}

	private ToolResult refuse(ToolCall call) {
		this.obstacle = "was denied";
		return this.runner.close(call, ToolError.Type.PERMISSION_DENIED,
				"This call needs a person's approval, which cannot be asked for here. It was not run.",
				Suggestions.of(ToolError.Type.PERMISSION_DENIED));
	}

	private ToolResult skip(ToolCall call) {
		return this.runner.close(call, ToolError.Type.EXECUTION_ERROR,
				"The call was not run: a call before it " + this.obstacle + ".", Suggestions.CALL_AGAIN);
	}

	private record DirectCall(ToolCall call, ToolCatalog tools, ToolContext context,
			boolean filtered) implements IncomingCall {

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
