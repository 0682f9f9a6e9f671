package dev.toolcall.review;

import java.time.Instant;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.stream.Stream;

import dev.toolcall.model.ToolCall;
import dev.toolcall.tool.RunScope;
import dev.toolcall.tool.ToolState;

/**
 * A call that was sent to review, with its grant: all that its approval needs.
 *
 * @param id the review's id
 * @param toolCall the call
 * @param idempotencyKey the key that its tool is given
 * @param requester who asked
 * @param scope the context, conversation and state of the run that made it
 * @param terms how it came in, and what its tool said then
 * @param createdAt when it was made
 * @param expiresAt when it can no longer be decided
 */
record ReviewedCall(String id, ToolCall toolCall, String idempotencyKey, Requester requester, RunScope scope,
		Terms terms, Instant createdAt, Instant expiresAt) {

	/**
	 * Return what is kept once the review has ended. The context may hold secrets, so
	 * only those values stay that the rule names, to say who may still see the review.
	 */
	ReviewedCall erased() {
		Map<String, Object> named = new LinkedHashMap<>(this.scope.values());
		named.keySet()
			.removeIf((key) -> Stream.of("'" + key + "'", '"' + key + '"').noneMatch(this.terms.reviewer()::contains));
		return new ReviewedCall(this.id, this.toolCall, this.idempotencyKey, this.requester,
				new RunScope(named, this.scope.conversationId(), new ToolState()), this.terms, this.createdAt,
				this.expiresAt);
	}

	/**
	 * How a call came in, and what its tool said then.
	 *
	 * @param reviewer who may decide it, should its tool no longer say
	 * @param keepCall whether later runs may see its arguments and result
	 * @param filtered whether it had to pass the filters
	 * @param afterUntrustedText whether the model had read an outsider's text
	 */
	record Terms(String reviewer, boolean keepCall, boolean filtered, boolean afterUntrustedText) {

	}

}
