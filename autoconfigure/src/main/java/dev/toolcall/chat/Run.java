package dev.toolcall.chat;

import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicReference;

import dev.toolcall.chat.ChatException.Reason;
import dev.toolcall.concurrent.CallerContext;
import dev.toolcall.concurrent.Deadlines;
import dev.toolcall.concurrent.Then;
import dev.toolcall.conversation.ConversationException;
import dev.toolcall.conversation.ConversationPolicy.Action;
import dev.toolcall.history.OpenConversation;
import org.apache.commons.logging.Log;
import org.apache.commons.logging.LogFactory;
import org.jspecify.annotations.Nullable;
import reactor.core.Disposable;
import reactor.core.Disposables;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;
import reactor.core.publisher.Sinks;

/**
 * The life of one run around its {@link Loop}: it opens the conversation, and however the
 * run ends, it leaves a history that providers accept and gives the conversation back.
 */
final class Run {

	private static final Log logger = LogFactory.getLog(Run.class);

	/** How long a run that is out of time still waits for its last write. */
	private static final long CLOSING_NANOS = TimeUnit.SECONDS.toNanos(1);

	private final Engine engine;

	private final Spec spec;

	private final Goal goal;

	private final boolean stream;

	private final OpenConversation conversation;

	private final Progress progress = new Progress();

	private final AtomicReference<@Nullable Throwable> failure = new AtomicReference<>();

	private final Sinks.Empty<Void> aborted = Sinks.empty();

	private final CompletableFuture<Boolean> ended = new CompletableFuture<>();

	private final Disposable.Swap timer = Disposables.swap();

	private final long began = System.nanoTime();

	Run(Engine engine, Spec spec, Goal goal, boolean stream, OpenConversation conversation) {
		this.engine = engine;
		this.spec = spec;
		this.goal = goal;
		this.stream = stream;
		this.conversation = conversation;
	}

	Flux<ChatEvent> events(int depth) {
		return Flux.defer(() -> Then.many(begin(depth), () -> Then.many(this.engine.registry().ready(), this::admit)))
			.takeUntilOther(this.aborted.asMono())
			.onErrorResume((ex) -> {
				fail(ex);
				return Flux.empty();
			})
			.concatWith(Mono.fromFuture(this::closeInTime, true).flatMapMany((closed) -> lastEvents()))
			.doOnCancel(this::cancel);
	}

	/** Return the end of the run, which starts no more tools and sends no more. */
	CompletableFuture<Boolean> drain() {
		if (!this.progress.drain()) {
			abort(Progress.shuttingDown());
		}
		return this.ended;
	}

	/** Stop the run, and return all that it has done. */
	ChatResult stop() {
		cancel();
		return this.progress.result(this.conversation, true);
	}

	private Mono<Void> begin(int depth) {
		if (depth > CallerContext.MAX_DEPTH) {
			throw new ChatException(Reason.CONFIGURATION, "Runs stand more than " + CallerContext.MAX_DEPTH
					+ " deep inside each other's tools. Keep a tool that starts a run from being offered to that run.");
		}
		// A run inside a tool is a part of that tool, which a shutdown lets finish.
		if (depth == 1 && !this.engine.activeRuns().add(this)) {
			throw Progress.shuttingDown();
		}
		this.timer.update(Deadlines.after(nanosLeft(), () -> abort(tooLate())));
		this.conversation.onLoss(this::abort);
		boolean deciding = !this.spec.decisions.isEmpty();
		if (this.spec.conversationId != null) {
			return this.conversation.open(this.spec.conversationId, deciding ? Action.APPROVE : Action.CONTINUE);
		}
		return deciding ? this.conversation.openAt(this.spec.decisions.get(0).pendingId()) : Mono.empty();
	}

	private Flux<ChatEvent> admit() {
		return Intake.admit(
				new RunState(this.engine, this.spec, this.goal, this.stream, this.conversation, this.progress),
				(run) -> new Opening(run).run());
	}

	private long nanosLeft() {
		return TimeUnit.NANOSECONDS.convert(this.engine.settings().timeout()) - (System.nanoTime() - this.began);
	}

	private ChatException tooLate() {
		String store = " It was waiting for the conversation store, whose tables may be locked or whose pool may be "
				+ "empty. " + ConversationException.HELD_CONNECTIONS;
		return new ChatException(Reason.TIMEOUT,
				"The run took longer than " + this.engine.settings().timeout().toMillis()
						+ " ms. Raise toolcall.timeout if it needs more."
						+ (this.conversation.awaitsStore() ? store : ""));
	}

	private void abort(Throwable cause) {
		fail(cause);
		this.aborted.tryEmitEmpty();
	}

	private void fail(Throwable cause) {
		if (!this.failure.compareAndSet(null, cause)) {
			logger.debug("A run that had failed already failed again", cause);
		}
	}

	@SuppressWarnings("FutureReturnValueIgnored")
	private void cancel() {
		close();
	}

	/** A store that is stuck keeps its last write, and does not keep the caller. */
	@SuppressWarnings("FutureReturnValueIgnored")
	private CompletableFuture<Boolean> closeInTime() {
		CompletableFuture<Boolean> closed = close();
		if (closed.isDone()) {
			return closed;
		}
		CompletableFuture<Boolean> waited = closed.copy();
		Disposable limit = Deadlines.after(Math.max(nanosLeft(), CLOSING_NANOS), () -> {
			fail(tooLate());
			waited.complete(false);
		});
		closed.thenRun(limit::dispose);
		return waited;
	}

	@SuppressWarnings("FutureReturnValueIgnored")
	private CompletableFuture<Boolean> close() {
		this.timer.dispose();
		this.progress.abandon(this.conversation);
		this.conversation.close().whenComplete((closed, ex) -> {
			if (ex != null) {
				fail(ex);
			}
			this.engine.activeRuns().remove(this);
			this.ended.complete(true);
		});
		return this.ended;
	}

	private Flux<ChatEvent> lastEvents() {
		Throwable failure = this.failure.get();
		ChatResult result = this.progress.result(this.conversation, failure != null);
		if (failure != null) {
			return Flux.error(ChatException.of(failure, result));
		}
		List<ChatEvent> events = new ArrayList<>(1);
		result.pendingCalls().forEach((call) -> events.add(new ChatEvent.ApprovalRequired(call)));
		events.add(new ChatEvent.Completed(result));
		return Flux.fromIterable(events);
	}

}
