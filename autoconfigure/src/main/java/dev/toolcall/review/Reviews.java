package dev.toolcall.review;

import dev.toolcall.conversation.Listing;
import org.jspecify.annotations.Nullable;
import reactor.core.publisher.Mono;

/**
 * The calls that wait for a second person. Each method acts as its caller, to whom a
 * review exists only if they asked for it, decided it, or pass its tool's
 * {@code reviewer} rule. For any other, a method fails with a {@code ChatException} whose
 * reason is {@code NOT_FOUND}.
 */
public interface Reviews {

	/**
	 * List the waiting reviews that the caller may decide or has asked for, oldest first.
	 * @param limit the most that a page holds, from 1 to 1,000
	 * @param cursor a page's {@link Listing#next()}, or {@code null} for the first
	 * @return the page
	 */
	Listing<Review> waiting(int limit, @Nullable String cursor);

	/** As {@link #waiting(int, String)}, without blocking. */
	Mono<Listing<Review>> waitingAsync(int limit, @Nullable String cursor);

	/** Return a review, in whatever state it is. */
	Review get(String id);

	/** As {@link #get(String)}, without blocking. */
	Mono<Review> getAsync(String id);

	/**
	 * Run a waiting call as its requester, and wait for its result. Nobody can approve
	 * their own call, and of approvals that race all but one fail.
	 * @param id the review's id
	 * @return the review, whose state says how the call ended
	 */
	Review approve(String id);

	/** As {@link #approve(String)}, without blocking. Cancelling stops nothing. */
	Mono<Review> approveAsync(String id);

	/**
	 * Refuse a waiting call or, as its requester, withdraw it.
	 * @param id the review's id
	 * @param reason why, which the requester and the model can read
	 * @return the review
	 */
	Review deny(String id, @Nullable String reason);

	/** As {@link #deny(String, String)}, without blocking. */
	Mono<Review> denyAsync(String id, @Nullable String reason);

}
