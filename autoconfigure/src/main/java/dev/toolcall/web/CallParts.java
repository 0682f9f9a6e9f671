package dev.toolcall.web;

import java.util.Objects;

import dev.toolcall.conversation.PendingCall;
import dev.toolcall.history.LoggedCall;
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
	 * @param pendingId the id under which a person was asked about it
	 */
	ObjectNode finished(ToolCall call, String content, boolean error, @Nullable String review,
			@Nullable String pendingId) {
		ObjectNode part = open(call);
		JsonNode value = UiJson.value(content);
		if (review != null) {
			failed(part, "This call waits for a review, and has not run.").putObject("toolMetadata")
				.put("reviewId", review);
		}
		else if (!error) {
			part.put("state", "output-available").set("output", this.hidden ? UiJson.object() : value);
		}
		else if (pendingId != null && value.path("type").asString("").equals("permission_denied")) {
			return denied(part, pendingId);
		}
		else {
			failed(part, this.hidden ? "The call failed." : value.path("message").asString(content));
		}
		return part;
	}

	/** Return a call as the log has it. */
	ObjectNode logged(LoggedCall call, boolean afterUntrustedText) {
		Message result = call.result();
		if (result != null) {
			// What a conversation does not keep for the model, it does not give back.
			return (call.isKept() ? this : new CallParts(true)).finished(call.toolCall(), result.text(), result.error(),
					call.review(), call.pendingId());
		}
		PendingCall pending = call.decidable();
		if (pending != null) {
			return waiting(pending, afterUntrustedText);
		}
		boolean expired = call.wasPutToAPerson() && call.starts() == 0 && call.waiting() == null;
		return expired ? denied(open(call.toolCall()), Objects.requireNonNull(call.pendingId()))
				: open(call.toolCall());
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
