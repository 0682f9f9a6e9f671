package dev.toolcall.web;

import dev.toolcall.conversation.PendingCall;
import dev.toolcall.history.LoggedCall;
import dev.toolcall.history.LoggedMessage;
import dev.toolcall.model.Message;
import dev.toolcall.model.ToolCall;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ObjectNode;

/**
 * Makes the part of a message that shows a call in each of its states. All arguments and
 * results reach the browser through here.
 *
 * @param hidden whether the browser gets only the arguments that wait for approval
 */
record CallParts(boolean hidden) {

	static final String PREFIX = "tool-";

	/**
	 * Said as an error, which a later result replaces: the client sends no decision while
	 * a call of the step looks as if it were running.
	 */
	static final String HELD = "This call has not run yet: one before it waits for approval.";

	private static final String AFTER_UNTRUSTED = "The model asked for this after it had read text from outside, "
			+ "which may have steered it.";

	/** Return a call that has no result. */
	ObjectNode open(ToolCall call) {
		// Or the client would take the call for one that it must run itself.
		ObjectNode part = UiJson.typed(PREFIX + call.name()).put("toolCallId", call.id()).put("providerExecuted", true);
		return part.put("state", "input-available")
			.set("input", this.hidden ? UiJson.object() : input(call.arguments()));
	}

	ObjectNode waiting(PendingCall call, boolean afterUntrustedText) {
		ObjectNode part = open(new ToolCall(call.callId(), call.name(), call.arguments()));
		part.put("state", "approval-requested").set("input", input(call.arguments()));
		ObjectNode approval = part.putObject("approval").put("id", call.id());
		if (afterUntrustedText) {
			approval.put("requestReason", AFTER_UNTRUSTED).putObject("descriptor").put("afterUntrustedText", true);
		}
		return part;
	}

	/**
	 * Return a call with its result.
	 * @param content the result as the model got it
	 * @param review the id of the review that the call went to
	 * @param unapprovedId the id under which a person was asked, if they did not approve
	 */
	ObjectNode finished(ToolCall call, String content, boolean error, @Nullable String review,
			@Nullable String unapprovedId) {
		ObjectNode part = open(call);
		JsonNode value = UiJson.value(content);
		if (review != null) {
			failed(part, "This call went to a reviewer, who decides whether it runs.").putObject("toolMetadata")
				.put("reviewId", review);
		}
		else if (!error) {
			part.put("state", "output-available").set("output", this.hidden ? UiJson.object() : value);
		}
		else if (unapprovedId != null) {
			return denied(part, unapprovedId);
		}
		else {
			failed(part, this.hidden ? "The call failed." : value.path("message").asString(content));
		}
		return part;
	}

	/** Return a call of a reply as the log has it. */
	ObjectNode logged(LoggedCall call, LoggedMessage reply) {
		Message result = call.result();
		if (result != null) {
			// What a conversation does not keep for the model, it does not give back.
			return (call.isKept() ? this : new CallParts(true)).finished(call.toolCall(), result.text(), result.error(),
					call.review(), unapprovedId(call));
		}
		PendingCall pending = call.decidable();
		if (pending != null) {
			return waiting(pending, reply.isUntrusted());
		}
		ObjectNode part = open(call.toolCall());
		String expiredId = unapprovedId(call);
		if (expiredId != null) {
			return denied(part, expiredId);
		}
		boolean held = call.starts() == 0
				&& reply.calls().subList(0, call.index()).stream().anyMatch((earlier) -> earlier.decidable() != null);
		return held ? failed(part, HELD) : part;
	}

	/** Return the id under which a person was asked, unless they have approved. */
	static @Nullable String unapprovedId(LoggedCall call) {
		return call.isApproved() ? null : call.pendingId();
	}

	static ObjectNode failed(ObjectNode part, String why) {
		return part.put("state", "output-error").put("errorText", why);
	}

	private static ObjectNode denied(ObjectNode part, String pendingId) {
		part.put("state", "output-denied").putObject("approval").put("id", pendingId).put("approved", false);
		return part;
	}

	private static JsonNode input(String arguments) {
		return arguments.isBlank() ? UiJson.object() : UiJson.value(arguments);
	}

}
