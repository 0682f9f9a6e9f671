package dev.toolcall.review;

import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;
import java.util.function.Supplier;

import dev.toolcall.Internal;
import dev.toolcall.conversation.Callers;
import dev.toolcall.conversation.ConversationException;
import dev.toolcall.conversation.ConversationException.Reason;
import dev.toolcall.conversation.Listing;
import dev.toolcall.review.Review.State;
import dev.toolcall.tool.ToolRegistry;
import dev.toolcall.tool.ToolRunner;
import org.jspecify.annotations.Nullable;
import reactor.core.publisher.Mono;

import org.springframework.util.Assert;

/**
 * Shows reviews to those who may see them, and takes the decisions of those who may make
 * them.
 */
@Internal
public final class ReviewDesk {

	private static final int LONGEST_PAGE = 1000;

	private static final int LONGEST_REASON = 10_000;

	private final ReviewLedger ledger;

	private final ReviewRules rules;

	private final ReviewSecurity security;

	private final ToolRegistry registry;

	private final Set<CompletableFuture<?>> running = ConcurrentHashMap.newKeySet();

	public ReviewDesk(ReviewLedger ledger, ReviewRules rules, ReviewSecurity security, ToolRegistry registry) {
		this.ledger = ledger;
		this.rules = rules;
		this.security = security;
		this.registry = registry;
	}

	public Mono<Listing<Review>> waiting(int limit, @Nullable String cursor) {
		Assert.isTrue(limit >= 1 && limit <= LONGEST_PAGE, "The limit must be from 1 to " + LONGEST_PAGE);
		QueueCursor.parse(cursor);
		return asCaller((caller) -> Mono.just((caller == null) ? Listing.of(List.of(), null) : this.ledger
			.waiting(limit, cursor, (review) -> hasAsked(caller, review) || mayDecide(caller, review))));
	}

	public Mono<Review> get(String id) {
		Assert.notNull(id, "The review's id must not be null");
		return asCaller((caller) -> Mono.just(visible(id, caller)));
	}

	public Mono<Review> approve(String id) {
		Assert.notNull(id, "The review's id must not be null");
		return asCaller((caller) -> {
			Review review = waiting(visible(id, caller));
			if (hasAsked(Objects.requireNonNull(caller), review)) {
				throw notFound("Nobody approves their own call. Review " + id + " waits for someone else.");
			}
			return toTheEnd(
					new ReviewExecution(review, caller.name(), this.ledger, this.security, this.registry).run());
		});
	}

	public Mono<Review> deny(String id, @Nullable String reason) {
		Assert.notNull(id, "The review's id must not be null");
		Assert.isTrue(reason == null || reason.length() <= LONGEST_REASON,
				"The reason must not be longer than " + LONGEST_REASON + " characters");
		return asCaller((caller) -> {
			Review review = waiting(visible(id, caller));
			State state = hasAsked(Objects.requireNonNull(caller), review) ? State.WITHDRAWN : State.DENIED;
			return Mono.just(decide(this.ledger, id, () -> Fate.refused(state, caller.name(), reason)));
		});
	}

	/** Return the end of the approved calls that are under way. */
	CompletableFuture<?> drained() {
		return CompletableFuture.allOf(this.running.toArray(CompletableFuture<?>[]::new));
	}

	/** Take a review out of waiting, or throw if someone else or the time was first. */
	static Review decide(ReviewLedger ledger, String id, Supplier<Fate> decision) {
		Review decided = ledger.change(id, (fate) -> (fate.asOfNow().state() == State.WAITING) ? decision.get() : null);
		if (decided == null) {
			throw notFound("Review " + id + " no longer waits.");
		}
		return decided;
	}

	private Review visible(String id, @Nullable Requester caller) {
		Review review = (caller != null) ? this.ledger.find(id) : null;
		if (caller == null || review == null || !(hasAsked(caller, review) || caller.name().equals(review.decidedBy())
				|| mayDecide(caller, review))) {
			throw notFound("There is no review under this id for this caller.");
		}
		return review;
	}

	private static Review waiting(Review review) {
		if (review.state() != State.WAITING) {
			throw notFound("Review " + review.id() + " no longer waits: it is " + review.state() + ".");
		}
		return review;
	}

	private static boolean hasAsked(Requester caller, Review review) {
		return caller.name().equals(review.requester());
	}

	/** One person can have two names, as in two tenants, and is still no second one. */
	private boolean mayDecide(Requester caller, Review review) {
		return !caller.principal().equals(review.call().requester().principal()) && this.rules.isReviewer(review);
	}

	/** A reviewer who goes away must not leave a call half done. */
	@SuppressWarnings({ "FutureReturnValueIgnored", "CollectionUndefinedEquality" })
	private Mono<Review> toTheEnd(Mono<Review> approval) {
		return Mono.deferContextual((context) -> {
			CompletableFuture<Review> end = approval.contextWrite(context).toFuture();
			this.running.add(end);
			end.whenComplete((review, ex) -> this.running.remove(end));
			return Mono.fromFuture(end, true);
		});
	}

	/** Do work that may block, given the caller, or null if nobody is signed in. */
	private <T> Mono<T> asCaller(Function<@Nullable Requester, Mono<T>> work) {
		ToolRunner runner = this.registry.runner();
		return new Callers(runner.extensions())
			.asCaller((identity, context) -> this.registry.ready().then(runner.threads().offload(Mono.defer(() -> {
				String name = identity.name();
				return work.apply((name != null) ? this.security.caller(name) : null);
			}))).flux())
			.singleOrEmpty();
	}

	private static ConversationException notFound(String message) {
		return new ConversationException(Reason.NOT_FOUND, message, null);
	}

}
