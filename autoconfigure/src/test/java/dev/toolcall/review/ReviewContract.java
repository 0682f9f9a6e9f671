package dev.toolcall.review;

import java.util.List;
import java.util.stream.IntStream;

import dev.toolcall.chat.ChatException;
import dev.toolcall.chat.ChatException.Reason;
import dev.toolcall.conversation.Listing;
import dev.toolcall.conversation.ReviewStores;
import dev.toolcall.review.Review.State;
import dev.toolcall.support.View;
import dev.toolcall.tool.ToolError;
import dev.toolcall.tool.ToolResult;
import org.junit.jupiter.api.Test;
import org.slf4j.MDC;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;

import static dev.toolcall.support.Failures.failsWith;
import static dev.toolcall.test.ScriptedModel.call;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

/**
 * What holds of reviews on every store.
 */
abstract class ReviewContract extends SupportDesk {

	private String id;

	@Test
	void callWaitsWhileTheConversationGoesOnAndRunsAsItsRequesterOnAnotherNode() {
		node((request, reviews) -> {
			ToolResult result = ask("ann", request.context("tenant", "s3cret"), "refund", LARGE);
			this.id = result.reviewId();
			assertThat(result.error().type()).isEqualTo(ToolError.Type.PERMISSION_DENIED);
			assertThat(result.content()).contains("has not happened", "waits");
			this.model.answer("A day or two");
			as("ann", () -> request.user("Thanks, how long will it take?").call());
			assertThat(this.till.ran).isEmpty();
		});
		node((request, reviews) -> {
			assertThat(as("boss", () -> reviews.waiting(10, null)).items()).singleElement()
				.extracting(Review::id, Review::tool, Review::arguments, Review::requester, Review::conversationId,
						Review::state)
				.containsExactly(this.id, "refund", LARGE, "ann", "c", State.WAITING);
			int requests = this.model.requests().size();
			Review done;
			try (MDC.MDCCloseable ignored = MDC.putCloseable("request", "the reviewer's")) {
				done = as("boss", () -> reviews.approve(this.id));
			}
			assertThat(this.till.ran).containsExactly("refund 500 ann [ROLE_USER] s3cret null");
			assertThat(this.model.requests()).hasSize(requests);
			assertThat(as("ann", () -> reviews.get(this.id)))
				.extracting(Review::state, Review::decidedBy, Review::result, Review::decidedAt, Review::endedAt)
				.containsExactly(State.DONE, "boss", "Refunded 500", done.decidedAt(), done.endedAt())
				.doesNotContainNull();
			assertThat(ReviewStores.beside(store(), null).find(this.id).json()).doesNotContain("s3cret");
			this.model.answer("It is done").answer("Bye");
			as("ann", () -> request.user("Any news?").call());
			as("ann", () -> request.user("Thanks").call());
			assertThat(notices()).singleElement().asString().contains("is done", "Refunded 500", this.id);
		});
		assertThat(this.till.events).containsExactly(State.WAITING, State.RUNNING, State.DONE);
	}

	@Test
	void twentyRacingApprovalsOnTwoNodesRunTheCallOnce() {
		node((request, first) -> node((same, second) -> {
			String id = refund(request);
			List<Mono<Object>> approvals = IntStream.range(0, 20)
				.mapToObj((i) -> as("boss", () -> ((i % 2 == 0) ? first : second).approveAsync(id))
					.<Object>map(Review::state)
					.onErrorResume(ChatException.class, (ex) -> Mono.just(ex.reason())))
				.toList();
			assertThat(Flux.merge(approvals).collectList().block(View.PATIENCE)).hasSize(20)
				.containsOnlyOnce(State.DONE)
				.containsOnly(State.DONE, Reason.NOT_FOUND);
		}));
		assertThat(this.till.ran).hasSize(1);
		assertThat(this.till.events).containsExactly(State.WAITING, State.RUNNING, State.DONE);
	}

	@Test
	void sameCallIsTheSameReviewOnlyWhileItWaits() {
		node((request, reviews) -> {
			this.model.callTools(call("refund", LARGE), call("refund", "{\"amount\":500.0,\"order\":\"17\"}"))
				.answer("Noted");
			List<ToolResult> both = as("ann", () -> request.user("Twice").call()).toolResults();
			String id = both.get(0).reviewId();
			assertThat(List.of(both.get(1).reviewId(), refund(request))).containsOnly(id);
			assertThat(List.of(refund(request.context("tenant", "other")), refund(request.conversation("d"))))
				.doesNotContain(id);
			assertThat(as("boss", () -> reviews.deny(id, "Too late\0\uD800")))
				.extracting(Review::state, Review::reason, Review::result)
				.containsExactly(State.DENIED, "Too late\0\uD800", null);
			assertThat(refund(request)).isNotEqualTo(id);
			assertThat(notices()).singleElement().asString().contains("was denied", "Too late");
		});
	}

	@Test
	void listingGivesEachCallerTheirOwnOldestFirstAndInPages() {
		node((request, reviews) -> {
			List<String> ids = IntStream.range(0, 5)
				.mapToObj((i) -> ask((i % 2 == 0) ? "ann" : "bob", request.conversation("c" + i), "refund", LARGE)
					.reviewId())
				.toList();
			Listing<Review> first = as("boss", () -> reviews.waiting(2, null));
			assertThat(first.items()).map(Review::id).isEqualTo(ids.subList(0, 2));
			as("boss", () -> reviews.approve(ids.get(1)));
			Listing<Review> second = as("boss", () -> reviews.waiting(3, first.next()));
			assertThat(second.items()).map(Review::id).isEqualTo(ids.subList(2, 5));
			assertThat(second.next()).isNull();
			assertThat(as("bob", () -> reviews.waiting(9, null)).items()).map(Review::id).containsExactly(ids.get(3));
			assertThat(reviews.waiting(9, null).items()).isEmpty();
		});
	}

	@Test
	void reviewExpiresUnreadAndIsPurgedByTheRetention() {
		node((request, reviews) -> {
			String id = refund(request);
			await().atMost(View.PATIENCE).until(() -> this.till.events.contains(State.EXPIRED));
			failsWith(Reason.NOT_FOUND, () -> as("boss", () -> reviews.approve(id)));
			await().atMost(View.PATIENCE)
				.untilAsserted(() -> failsWith(Reason.NOT_FOUND, () -> as("ann", () -> reviews.get(id))));
		}, "toolcall.conversations.approval-expiry=300ms", "toolcall.conversations.retention=300ms");
		assertThat(this.till.events).containsExactly(State.WAITING, State.EXPIRED);
		assertThat(this.till.ran).isEmpty();
	}

}
