package dev.toolcall.mcp.server;

import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Function;

import dev.toolcall.concurrent.Ids;
import dev.toolcall.model.ToolCall;
import dev.toolcall.tool.IncomingCall;
import dev.toolcall.tool.RunScope;
import dev.toolcall.tool.ToolContext;
import dev.toolcall.tool.ToolError;
import dev.toolcall.tool.ToolException;
import dev.toolcall.tool.ToolFunction;
import dev.toolcall.tool.ToolResult;
import dev.toolcall.tool.ToolRunner;
import dev.toolcall.tool.ToolState;
import org.jspecify.annotations.Nullable;
import reactor.core.publisher.Mono;
import reactor.core.publisher.Sinks;
import tools.jackson.databind.node.ObjectNode;

/**
 * A client's call, on its way through the gate.
 */
final class ServedCall implements IncomingCall {

	private final ToolRunner runner;

	private final ToolFunction tool;

	private final RunScope scope = new RunScope(Map.of(), null, new ToolState());

	private volatile ToolCall call;

	private volatile @Nullable Runnable approval;

	/** Whoever sets this first decides: the tool's start, or the client's leaving. */
	private final AtomicBoolean decided = new AtomicBoolean();

	ServedCall(ToolRunner runner, ToolFunction tool, String arguments) {
		this.runner = runner;
		this.tool = tool;
		this.call = new ToolCall(Ids.next(), tool.name(), arguments);
	}

	/**
	 * Become the stored call that this one repeats.
	 * @param spend spends the approval, just before the tool starts
	 */
	void approve(StoredCall stored, Runnable spend) {
		this.call = new ToolCall(stored.id(), stored.tool(), stored.arguments());
		this.approval = spend;
	}

	/**
	 * Return the call's result, or nothing if it waits for approval. Cancelling stops it
	 * only if it has not started, or is idempotent.
	 * @param around what belongs to the call, and is never cancelled
	 */
	<T> Mono<T> run(Function<Mono<ToolResult>, Mono<T>> around) {
		return Mono.deferContextual((context) -> {
			Sinks.Empty<Void> stop = Sinks.empty();
			CompletableFuture<T> result = around
				.apply(Mono.defer(() -> this.runner.run(this)).takeUntilOther(stop.asMono()))
				.contextWrite(context)
				.toFuture();
			return Mono.fromFuture(result, true).doOnCancel(() -> {
				if (this.decided.compareAndSet(false, true) || this.tool.idempotent()) {
					stop.tryEmitEmpty();
				}
			});
		});
	}

	/** Return the result of this call if it is closed without being run. */
	ObjectNode close(ToolError.Type type, String message, String suggestion) {
		return write(this.runner.close(this.call, type, message, suggestion));
	}

	ObjectNode write(ToolResult result) {
		return CallResults.write(result, this.tool);
	}

	@Override
	public ToolCall call() {
		return this.call;
	}

	@Override
	public ToolFunction tool() {
		return this.tool;
	}

	@Override
	public List<ToolFunction> offered() {
		return List.of(this.tool);
	}

	@Override
	public ToolContext context() {
		String id = this.call.id();
		return this.scope.forCall(id, () -> id);
	}

	@Override
	public boolean approved() {
		return this.approval != null;
	}

	@Override
	public void starting() {
		if (!this.decided.compareAndSet(false, true)) {
			throw new ToolException("The call was not run: its client had gone.");
		}
		Runnable approval = this.approval;
		if (approval != null) {
			approval.run();
		}
	}

}
