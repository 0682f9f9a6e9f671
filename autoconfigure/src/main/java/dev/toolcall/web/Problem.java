package dev.toolcall.web;

import java.util.Objects;

import dev.toolcall.chat.ChatException;
import dev.toolcall.concurrent.Ids;
import dev.toolcall.endpoint.EndpointResponse;
import dev.toolcall.model.ModelException;
import dev.toolcall.model.UnusableFileException;
import org.apache.commons.logging.Log;
import org.apache.commons.logging.LogFactory;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.node.ObjectNode;

import org.springframework.http.HttpStatus;
import org.springframework.http.HttpStatusCode;
import org.springframework.http.MediaType;
import org.springframework.web.ErrorResponse;
import org.springframework.web.server.ResponseStatusException;

/**
 * What the browser is told of a failure, in our own words. Its cause goes to the log.
 *
 * @param status the status, if the stream has not begun
 * @param detail a sentence for the user
 * @param id what finds the failure in the log
 */
record Problem(HttpStatusCode status, String detail, String id) {

	private static final Log logger = LogFactory.getLog(WebChat.class);

	private static final String ACCESS_DENIED = "org.springframework.security.access.AccessDeniedException";

	/** Log a failure, and return what may be said of it. */
	static Problem report(Throwable failure) {
		ErrorResponse said = explain(failure);
		Problem problem = new Problem(said.getStatusCode(),
				Objects.requireNonNullElse(said.getBody().getDetail(), "The request was refused."), Ids.next());
		String line = "Chat error " + problem.id + " (" + problem.status.value() + ")";
		if (problem.status.is5xxServerError() || failure.getCause() instanceof ModelException) {
			logger.warn(line, failure);
		}
		else {
			logger.info(line + ": " + problem.detail.replaceAll("\\p{Cntrl}", " "));
		}
		return problem;
	}

	static ResponseStatusException badRequest(String detail) {
		return new ResponseStatusException(HttpStatus.BAD_REQUEST, detail);
	}

	static ResponseStatusException noConversation() {
		return new ResponseStatusException(HttpStatus.NOT_FOUND, "There is no such conversation.");
	}

	static ResponseStatusException noPendingCall() {
		return new ResponseStatusException(HttpStatus.NOT_FOUND, "No call waits for this decision: it is unknown, "
				+ "was decided already, or has expired. Load the conversation again.");
	}

	String text() {
		return this.detail + " (Error " + this.id + ")";
	}

	EndpointResponse response() {
		HttpStatus known = HttpStatus.resolve(this.status.value());
		ObjectNode json = UiJson.typed("about:blank")
			.put("title", (known != null) ? known.getReasonPhrase() : "Error")
			.put("status", this.status.value())
			.put("detail", this.detail)
			.put("errorId", this.id);
		return EndpointResponse.of(this.status, MediaType.APPLICATION_PROBLEM_JSON, UiJson.bytes(json));
	}

	private static ErrorResponse explain(Throwable failure) {
		if (failure instanceof ErrorResponse refusal) {
			return refusal;
		}
		if (failure.getCause() instanceof UnusableFileException file) {
			return as(file.isTooLarge() ? HttpStatus.CONTENT_TOO_LARGE : HttpStatus.BAD_REQUEST,
					"A file cannot be sent: " + file.reason() + ".");
		}
		for (Class<?> type = failure.getClass(); type != null; type = type.getSuperclass()) {
			if (type.getName().equals(ACCESS_DENIED)) {
				return as(HttpStatus.FORBIDDEN, "You may not use this chat.");
			}
		}
		return switch ((failure instanceof ChatException known) ? known.reason() : ChatException.Reason.CONFIGURATION) {
			case NOT_FOUND -> as(HttpStatus.NOT_FOUND, "There is no such conversation, or no such call that waits.");
			case CONVERSATION_BUSY -> as(HttpStatus.CONFLICT,
					"The conversation is busy with another request. Try again when that has ended.");
			case CONTEXT_TOO_LONG -> as(HttpStatus.CONTENT_TOO_LARGE, "The message is too long for the model.");
			case RATE_LIMITED -> as(HttpStatus.TOO_MANY_REQUESTS, "The model has too many requests. Try again soon.");
			case TIMEOUT -> tooSlow();
			case TRANSPORT ->
				timedOut(failure) ? tooSlow() : as(HttpStatus.BAD_GATEWAY, "The connection to the model failed.");
			case AUTHENTICATION, QUOTA, PROVIDER -> as(HttpStatus.BAD_GATEWAY, "The model's provider failed.");
			case TURN_LIMIT, TOKEN_LIMIT -> as(HttpStatus.BAD_GATEWAY, "The model reached a limit before it answered.");
			case INVALID_OUTPUT, TRUNCATED, REFUSED, AWAITING_APPROVAL ->
				as(HttpStatus.BAD_GATEWAY, "The model gave no usable answer.");
			case STORAGE, CANCELLED -> as(HttpStatus.SERVICE_UNAVAILABLE, "The chat is not available just now.");
			case CONFIGURATION -> as(HttpStatus.INTERNAL_SERVER_ERROR, "The chat failed on the server.");
		};
	}

	/** Each HTTP client has an exception of its own for this. */
	private static boolean timedOut(@Nullable Throwable failure) {
		return failure != null
				&& (failure.getClass().getName().endsWith("TimeoutException") || timedOut(failure.getCause()));
	}

	private static ErrorResponse tooSlow() {
		return as(HttpStatus.GATEWAY_TIMEOUT, "The answer took too long.");
	}

	private static ErrorResponse as(HttpStatus status, String detail) {
		return new ResponseStatusException(status, detail);
	}

}
