package dev.toolcall.sample.web;

import dev.toolcall.chat.ChatException;
import dev.toolcall.conversation.Listing;
import dev.toolcall.review.Review;
import dev.toolcall.review.Reviews;
import reactor.core.publisher.Mono;

import org.springframework.context.annotation.Profile;
import org.springframework.http.HttpStatus;
import org.springframework.http.ProblemDetail;
import org.springframework.web.bind.annotation.ExceptionHandler;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.PathVariable;
import org.springframework.web.bind.annotation.PostMapping;
import org.springframework.web.bind.annotation.RequestMapping;
import org.springframework.web.bind.annotation.RestController;

/**
 * The supervisor's panel. {@link Reviews} itself checks who may see and decide what.
 */
@RestController
@RequestMapping(ReviewController.PATH)
@Profile("web")
class ReviewController {

	static final String PATH = "/api/reviews";

	private final Reviews reviews;

	ReviewController(Reviews reviews) {
		this.reviews = reviews;
	}

	@GetMapping
	Mono<Listing<Review>> waiting() {
		return this.reviews.waitingAsync(20, null);
	}

	@GetMapping("/{id}")
	Mono<Review> get(@PathVariable String id) {
		return this.reviews.getAsync(id);
	}

	@PostMapping("/{id}/approve")
	Mono<Review> approve(@PathVariable String id) {
		return this.reviews.approveAsync(id);
	}

	@PostMapping("/{id}/deny")
	Mono<Review> deny(@PathVariable String id) {
		return this.reviews.denyAsync(id, "The supervisor did not allow it.");
	}

	@ExceptionHandler
	ProblemDetail refused(ChatException ex) {
		if (ex.reason() != ChatException.Reason.NOT_FOUND) {
			throw ex;
		}
		return ProblemDetail.forStatusAndDetail(HttpStatus.NOT_FOUND, "No such review waits.");
	}

}
