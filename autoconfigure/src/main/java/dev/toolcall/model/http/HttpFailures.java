package dev.toolcall.model.http;

import java.io.IOException;
import java.util.List;
import java.util.concurrent.TimeoutException;
import java.util.regex.Pattern;

import javax.net.ssl.SSLHandshakeException;

import dev.toolcall.model.ModelException;
import dev.toolcall.model.ModelException.Reason;
import dev.toolcall.model.RejectedCallException;
import io.netty.handler.timeout.ReadTimeoutException;
import org.jspecify.annotations.Nullable;

import org.springframework.core.NestedExceptionUtils;
import org.springframework.http.HttpHeaders;
import org.springframework.util.StringUtils;

/**
 * Puts what went wrong with one attempt into words that name the way out, and that hold
 * no secret.
 */
final class HttpFailures {

	private static final int MAX_QUOTED = 2_000;

	private static final List<String> REQUEST_IDS = List.of("x-request-id", "request-id", "apim-request-id",
			"x-amzn-requestid", "x-ms-request-id", "mistral-correlation-id", "x-ds-trace-id");

	private static final Pattern SPACE = Pattern.compile("[\\s\\p{Cntrl}]+");

	/** A server that cannot read a request may quote it, files and all. */
	private static final Pattern FILE_BYTES = Pattern
		.compile("((?<=base64,)|iVBORw0K|/9j/|R0lGOD|UklGR|JVBERi)[A-Za-z0-9+/=]++");

	private final Transport transport;

	private final RequestHeaders sent;

	private final int status;

	private final HttpHeaders received;

	HttpFailures(Transport transport, RequestHeaders sent, int status, HttpHeaders received) {
		this.transport = transport;
		this.sent = sent;
		this.status = status;
		this.received = received;
	}

	Failure reported(ErrorReport report) {
		Reason reason = report.reason();
		String order = this.received.getFirst("x-should-retry");
		boolean retry = (order != null && this.status >= 400) ? order.equalsIgnoreCase("true") && reason != Reason.QUOTA
				: report.isPassing();
		String what = (this.status >= 400) ? "answered with status " + this.status : "reported an error";
		String words = quote(report.message());
		Failure failure = failure(reason, what + (words.isEmpty() ? "" : ": " + words), advice(report), retry, report,
				null);
		return report.isRejectedCall() ? new Failure(
				new RejectedCallException(failure.exception(), words, this.sent.redact(report.generation())), false,
				report) : failure;
	}

	/** Return the words of a filter, which stand for the model's refusal. */
	String refusal(ErrorReport report) {
		return "A content filter stopped the request: " + quote(report.message());
	}

	private String advice(ErrorReport report) {
		if (report.reason() == Reason.AUTHENTICATION) {
			if (this.transport.tokens() != null) {
				return "Check the token of the BearerTokenSupplier, which is sent in place of " + name("api-key") + ".";
			}
			return (this.sent.hasSecret() ? "Check " : "No key was sent: set ") + name("api-key") + "."
					+ this.transport.keyFault();
		}
		if (report.reason() != Reason.PROVIDER || report.isFiltered() || report.isRejectedCall()) {
			return "";
		}
		if (report.isAboutMissingModel()) {
			return "Check " + name("model") + ".";
		}
		return (this.status == 404 || this.status == 405) ? checkAddress() : "";
	}

	Failure redirected() {
		String location = this.received.getFirst(HttpHeaders.LOCATION);
		String target = (location != null) ? " to " + quote(location.replaceFirst("[?#].*", "")) : "";
		return failure(Reason.CONFIGURATION, "redirected the request" + target,
				"Redirects are not followed, so that the key goes nowhere else. Set " + name("base-url")
						+ " to the final address.",
				false, null, null);
	}

	Failure noReply(String start) {
		String words = quote(ErrorReport.of(0, start).message());
		return failure(Reason.PROVIDER, "sent what is not a model's reply: " + words, checkAddress(), false, null,
				null);
	}

	Failure malformed() {
		// Jackson's message is left out: it may quote a part of a secret.
		return failure(Reason.PROVIDER, "sent a reply that is not valid JSON", "", false, null, null);
	}

	Failure tooLarge() {
		return failure(Reason.PROVIDER, "sent a reply of over " + this.transport.maxResponseSize() + " bytes",
				"Raise " + name("http.max-response-size") + " if that is meant.", false, null, null);
	}

	Failure endedEarly() {
		return failure(Reason.TRANSPORT, "stopped before its reply was whole", "", true, null, null);
	}

	Failure broken(Throwable thrown) {
		// Spring's wrappers hold the request's headers, and so the key.
		Throwable cause = NestedExceptionUtils.getMostSpecificCause(thrown);
		if (cause instanceof NettyConnections.RedirectException) {
			return redirected();
		}
		if (cause instanceof ReadTimeoutException || cause.getClass() == TimeoutException.class) {
			return failure(Reason.TRANSPORT,
					"timed out: it sent nothing for " + this.transport.readTimeout().toMillis() + " ms",
					"Raise " + name("http.read-timeout") + " if the model needs longer.", true, null,
					new TimeoutException());
		}
		Throwable fault = this.transport.sender().networkFault(thrown);
		boolean untrusted = fault instanceof SSLHandshakeException && !(cause instanceof IOException);
		boolean network = fault != null || cause instanceof IOException || this.status != 0;
		String words = cause.toString();
		boolean safe = this.sent.redact(words).equals(words) && this.transport.endpoint().uri().getRawQuery() == null;
		return failure(Reason.TRANSPORT,
				((this.status == 0) ? "gave no answer: " : "broke off its reply: ") + quote(words),
				(this.status == 0) ? "Check " + name("base-url") + " and the network." : "", network && !untrusted,
				null, safe ? cause : null);
	}

	private String checkAddress() {
		return "Check " + name("base-url") + " and " + name("protocol") + ".";
	}

	private String name(String property) {
		return this.transport.names().of(property);
	}

	private String quote(String words) {
		String line = SPACE.matcher(FILE_BYTES.matcher(this.sent.redact(words)).replaceAll("..."))
			.replaceAll(" ")
			.strip();
		return (line.length() > MAX_QUOTED) ? line.substring(0, MAX_QUOTED) + "..." : line;
	}

	private Failure failure(Reason reason, String what, String advice, boolean retry, @Nullable ErrorReport report,
			@Nullable Throwable cause) {
		String id = quote(REQUEST_IDS.stream()
			.map(this.received::getFirst)
			.filter(StringUtils::hasText)
			.findFirst()
			.orElse((report != null) ? report.requestId() : ""));
		String message = this.transport.endpoint() + " " + what + (what.endsWith(".") ? "" : ".")
				+ (advice.isEmpty() ? "" : " " + advice) + (id.isEmpty() ? "" : " (request id " + id + ")");
		int stated = (report != null && report.status() != 0) ? report.status() : this.status;
		return new Failure(new ModelException(reason, message, stated, id.isEmpty() ? null : id, cause), retry, report);
	}

	/**
	 * A failed attempt.
	 *
	 * @param exception what the caller is told if it is the last
	 * @param passing whether another attempt may succeed
	 * @param report the provider's error, if it sent one
	 */
	record Failure(ModelException exception, boolean passing, @Nullable ErrorReport report) {
	}

}
