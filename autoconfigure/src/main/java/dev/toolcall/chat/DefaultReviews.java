package dev.toolcall.chat;

import dev.toolcall.Internal;
import dev.toolcall.conversation.Listing;
import dev.toolcall.review.Review;
import dev.toolcall.review.ReviewDesk;
import dev.toolcall.review.Reviews;
import org.jspecify.annotations.Nullable;
import reactor.core.publisher.Mono;

/**
 * {@link Reviews} that wait and fail as runs and conversations do.
 */
@Internal
public final class DefaultReviews implements Reviews {

	private final ReviewDesk desk;

	public DefaultReviews(ReviewDesk desk) {
		this.desk = desk;
	}

	@Override
	public Listing<Review> waiting(int limit, @Nullable String cursor) {
		return Blocking.await(waitingAsync(limit, cursor), "waiting()", "waitingAsync()");
	}

	@Override
	public Mono<Listing<Review>> waitingAsync(int limit, @Nullable String cursor) {
		return translated(this.desk.waiting(limit, cursor));
	}

	@Override
	public Review get(String id) {
		return Blocking.await(getAsync(id), "get()", "getAsync()");
	}

	@Override
	public Mono<Review> getAsync(String id) {
		return translated(this.desk.get(id));
	}

	@Override
	public Review approve(String id) {
		return Blocking.await(approveAsync(id), "approve()", "approveAsync()");
	}

	@Override
	public Mono<Review> approveAsync(String id) {
		return translated(this.desk.approve(id));
	}

	@Override
	public Review deny(String id, @Nullable String reason) {
		return Blocking.await(denyAsync(id, reason), "deny()", "denyAsync()");
	}

	@Override
	public Mono<Review> denyAsync(String id, @Nullable String reason) {
		return translated(this.desk.deny(id, reason));
	}

	private static <T> Mono<T> translated(Mono<T> result) {
		return result.onErrorMap((ex) -> ChatException.of(ex, ChatResult.NOTHING));
	}

}
