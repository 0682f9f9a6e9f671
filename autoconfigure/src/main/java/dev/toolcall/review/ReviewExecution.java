package dev.toolcall.review;

import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.function.Supplier;

import dev.toolcall.concurrent.ToolThreads;
import dev.toolcall.conversation.ConversationException;
import dev.toolcall.conversation.ConversationException.Reason;
import dev.toolcall.model.ToolCall;
import dev.toolcall.review.Review.State;
import dev.toolcall.review.ReviewSecurity.Refusal;
import dev.toolcall.tool.IncomingCall;
import dev.toolcall.tool.Suggestions;
import dev.toolcall.tool.ToolCatalog;
import dev.toolcall.tool.ToolContext;
import dev.toolcall.tool.ToolError;
import dev.toolcall.tool.ToolFunction;
import dev.toolcall.tool.ToolRegistry;
import dev.toolcall.tool.ToolResult;
import org.apache.commons.logging.Log;
import org.apache.commons.logging.LogFactory;
import reactor.core.publisher.Mono;
import reactor.util.context.Context;
import reactor.util.context.ContextView;
import reactor.util.retry.Retry;

/**
 * Runs one approved call: signs its requester in, claims the review, takes the call
 * through the gate again, and stores its result. The ledger is used as the reviewer. All
 * else has the requester's context, and nothing of the reviewer's.
 */
final class ReviewExecution {

	private static final Log logger = LogFactory.getLog(Reviews.class);

	private static final int RENEWALS_PER_LEASE = 3;

	private static final Duration FIRST_WAIT = Duration.ofMillis(50);

	private final ReviewedCall call;

	private final String reviewer;

	private final ReviewLedger ledger;

	private final RequesterContext requesters;

	private final ToolRegistry registry;

	private final Duration lease;

	ReviewExecution(Review review, String reviewer, ReviewLedger ledger, ReviewSecurity security,
			ToolRegistry registry) {
		this.call = review.call();
		this.reviewer = reviewer;
		this.ledger = ledger;
		this.requesters = new RequesterContext(security, registry);
		this.registry = registry;
		this.lease = ledger.settings().lease();
	}

	/** Whatever fails before the claim leaves the review waiting. */
	Mono<Review> run() {
		return Mono.deferContextual((context) -> offload(() -> this.requesters.signIn(this.call.requester(), context)))
			.flatMap(this::prepare)
			.onErrorResume(Refusal.class, (ex) -> offload(() -> refuse(ex)))
			.flatMap((work) -> offload(this::claim).then(renewing(work)))
			.flatMap(this::finish);
	}

	/** Return the work that gives the call's result. */
	private Mono<Mono<ToolResult>> prepare(ContextView requester) {
		return in(requester, offload(this::tool))
			.map((tool) -> in(requester, this.registry.runner().run(new Approved(this.call, tool))));
	}

	private ToolFunction tool() {
		String name = this.call.toolCall().name();
		ToolCatalog enabled = this.registry.snapshot().enabled();
		if (enabled.find(name) == null) {
			throw new ConversationException(Reason.CONFIGURATION, "Tool '" + name + "' is missing or disabled, so its "
					+ "review goes on waiting. Enable it, and approve again.", null);
		}
		ToolFunction tool = (this.call.terms().filtered()
				? this.registry.runner().gate().offer(enabled, this.call.scope(), Set.of(name)) : enabled)
			.find(name);
		if (tool == null) {
			throw new Refusal("a filter now hides its tool.", null);
		}
		return tool;
	}

	private Mono<ToolResult> refuse(Refusal refusal) {
		logger.warn("The call of review " + this.call.id() + " is not run: " + refusal.getMessage());
		return Mono.just(this.registry.runner()
			.close(this.call.toolCall(), ToolError.Type.PERMISSION_DENIED,
					"The user is no longer permitted to make this call.",
					Suggestions.of(ToolError.Type.PERMISSION_DENIED)));
	}

	private Review claim() {
		return ReviewDesk.decide(this.ledger, this.call.id(), () -> Fate.running(this.reviewer, this.lease));
	}

	private Mono<ToolResult> renewing(Mono<ToolResult> work) {
		Mono<Review> renewal = threads().offload(Mono.fromSupplier(() -> this.ledger.change(this.call.id(),
				(fate) -> (fate.state() == State.RUNNING) ? fate.renewed(this.lease) : null)));
		return work.or(Mono.delay(this.lease.dividedBy(RENEWALS_PER_LEASE))
			.then(renewal.onErrorComplete())
			.repeat()
			.then(Mono.never()));
	}

	/** A known result is better than an unknown one, also after the lease has lapsed. */
	private Mono<Review> finish(ToolResult result) {
		String id = this.call.id();
		return Mono.defer(() -> {
			Instant lastTry = Instant.now().plus(this.lease);
			return offload(() -> {
				Review ended = this.ledger.change(id, (fate) -> (fate.result() == null) ? fate.finished(result) : null);
				return (ended != null) ? ended : Objects.requireNonNull(this.ledger.find(id), "The review was purged");
			}).retryWhen(Retry.backoff(Long.MAX_VALUE, FIRST_WAIT)
				.maxBackoff(FIRST_WAIT.multipliedBy(20))
				.filter((ex) -> ex instanceof ConversationException failure && !failure.isLasting()
						&& Instant.now().isBefore(lastTry)));
		});
	}

	private <T> Mono<T> offload(Supplier<T> work) {
		return threads().offload(Mono.fromSupplier(work));
	}

	private ToolThreads threads() {
		return this.registry.runner().threads();
	}

	/** Give some work one context, in place of its subscriber's. */
	private static <T> Mono<T> in(ContextView context, Mono<T> work) {
		return work.contextWrite((other) -> Context.of(context));
	}

	private record Approved(ReviewedCall stored, ToolFunction tool) implements IncomingCall {

		@Override
		public ToolCall call() {
			return this.stored.toolCall();
		}

		@Override
		public List<ToolFunction> offered() {
			return List.of(this.tool);
		}

		@Override
		public ToolContext context() {
			return this.stored.scope().forCall(call().id(), this.stored::idempotencyKey);
		}

		@Override
		public boolean approved() {
			return true;
		}

		@Override
		public boolean reviewed() {
			return true;
		}

		@Override
		public boolean afterUntrustedText() {
			return this.stored.terms().afterUntrustedText();
		}

		@Override
		public void starting() {
		}

	}

}
