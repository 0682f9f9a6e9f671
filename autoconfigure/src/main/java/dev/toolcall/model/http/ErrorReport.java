package dev.toolcall.model.http;

import java.util.Locale;
import java.util.regex.Pattern;
import java.util.stream.Stream;

import dev.toolcall.model.ModelException.Reason;
import dev.toolcall.model.wire.Json;
import tools.jackson.databind.JsonNode;

/**
 * A provider's error, in whichever shape it came.
 *
 * @param status the status that the response or else the error itself gave, or 0
 * @param kind the error's type and code, in lower case
 * @param message the provider's own words
 * @param requestId the request's id if the error had it, or an empty text
 * @param generation what the model wrote, if the error is about that
 */
record ErrorReport(int status, String kind, String message, String requestId, String generation) {

	private static final Pattern MARKUP = Pattern
		.compile("(?is)<(script|style)\\b.*?(?:</\\1>|$)|<[!/a-z][^<>]*(?:>|$)");

	private static final Pattern QUOTA = Pattern.compile("insufficient[_ ](quota|balance|credits)|credit[_ ]balance"
			+ "|billing_(error|hard_limit|not_active)|exceeded_current_quota");

	private static final Pattern OVERFLOW = Pattern.compile("context_length_exceeded|exceed_context_size"
			+ "|request_too_large|(prompt|input) is too long|maximum (context|prompt) length"
			+ "|(exceed|larger than|longer than|greater than|too (long|large) for)[^.]{0,60}"
			+ "context[ _](length|window|size|limit)|context[ _](length|window|size)[^.]{0,30}exceed"
			+ "|input token count[^.]{0,30}exceeds|reduce the length of the messages|range of input length"
			+ "|exceeded model token limit|too_many_prompt_tokens|length of all messages is too long"
			+ "|when context (the )?overflows|context overflow|longer than the maximum model length"
			+ "|max_new_tokens`? must be <=|prompt token count[^.]{0,30}exceeds|(content|text|output)'?: string too long");

	/** A request that is alone over a rate limit, which no wait can help. */
	private static final Pattern OVER_THE_RATE = Pattern.compile("request too large for .{0,200}tokens per min");

	private static final Pattern FILTER_KIND = Pattern.compile("content_filter\\b|content_policy|cyber_policy"
			+ "|moderation_blocked|data_?inspection_?failed|responsibleaipolicyviolation|prohibited_content");

	private static final Pattern FILTER_WORDS = Pattern.compile("requires moderation|content exists risk"
			+ "|(input|prompt|content|request|message) (was|has been|is) flagged|content violates"
			+ "|(triggering|blocked by|violates?)[^.]{0,40}(content (management |filtering )?policy|guardrail)"
			+ "|prohibited_content");

	private static final Pattern OF_OUTPUT = Pattern.compile("(?i)\\boutput (blocked|data)");

	private static final Pattern BAD_KEY = Pattern.compile("authentication_error|permission_error|invalid_api_key"
			+ "|(incorrect|invalid|valid|missing) (x-)?api[ -]key|api key (not valid|expired)");

	private static final Pattern BUSY = Pattern.compile("rate_limit|too_many_requests|resource_exhausted");

	private static final Pattern PASSING = Pattern
		.compile("overloaded|server_error|\\bapi_error|internal|unavailable|timeout");

	static ErrorReport of(int status, String body) {
		String text = body.strip();
		int data = text.startsWith("event:") || text.startsWith("data:") ? text.indexOf("data:") : -1;
		JsonNode json = Json.parse((data < 0) ? text : text.substring(data + 5).lines().findFirst().orElse(""));
		return json.isContainer() ? of(status, json) : new ErrorReport(status, "",
				text.startsWith("<") ? MARKUP.matcher(text).replaceAll(" ") : text, "", "");
	}

	static ErrorReport of(int status, JsonNode body) {
		JsonNode root = body.isArray() ? body.path(0) : body;
		JsonNode error = root.path("error").isObject() ? root.get("error") : root;
		String kind = Json.text(error, "type") + " " + Json.text(error, "code") + " " + Json.text(error, "status");
		int stated = Stream.of("code", "status_code", "status")
			.map((name) -> error.path(name).asInt(0))
			.filter((code) -> code >= 400 && code < 600)
			.findFirst()
			.orElse(0);
		// A gateway's own words say little; those of the provider behind it say more.
		String upstream = upstream(error);
		// OpenRouter gives a moderated prompt no code of its own.
		kind += error.path("metadata").has("flagged_input") ? " moderation_blocked" : "";
		return new ErrorReport((status != 0) ? status : stated, kind.toLowerCase(Locale.ROOT),
				words(error) + (upstream.isEmpty() ? "" : ": " + upstream), Json.text(root, "request_id"),
				Json.text(error, "failed_generation"));
	}

	private static String upstream(JsonNode error) {
		JsonNode details = error.path("details");
		if (details.has("error") || details.has("message")) {
			return words(details.path("error").isObject() ? details.get("error") : details);
		}
		return details.isString() ? details.asString() : Json.text(error.path("metadata"), "raw");
	}

	private static String words(JsonNode error) {
		JsonNode words = Stream.of("message", "error", "detail")
			.map(error::path)
			.filter((value) -> value.isContainer() || (value.isString() && !value.asString().isBlank()))
			.findFirst()
			.orElse(error);
		return words.isString() ? words.asString() : words.toString();
	}

	Reason reason() {
		String all = this.kind + " " + this.message.toLowerCase(Locale.ROOT);
		if (isFiltered() || isRejectedCall()) {
			return Reason.PROVIDER;
		}
		if (this.status == 402 || QUOTA.matcher(all).find()) {
			return Reason.QUOTA;
		}
		if (this.status == 401 || this.status == 403) {
			return Reason.AUTHENTICATION;
		}
		if (OVER_THE_RATE.matcher(all).find()) {
			return Reason.CONTEXT_TOO_LONG;
		}
		if (this.status == 429) {
			return Reason.RATE_LIMITED;
		}
		if (this.status == 413 || OVERFLOW.matcher(all).find()) {
			return Reason.CONTEXT_TOO_LONG;
		}
		if (this.status < 500 && BAD_KEY.matcher(all).find()) {
			return Reason.AUTHENTICATION;
		}
		return (this.status == 0 && BUSY.matcher(this.kind).find()) ? Reason.RATE_LIMITED : Reason.PROVIDER;
	}

	/** Whether a content filter stopped the prompt or the reply. */
	boolean isFiltered() {
		return this.status < 500 && this.status != 401 && this.status != 429 && (FILTER_KIND.matcher(this.kind).find()
				|| FILTER_WORDS.matcher(this.message.toLowerCase(Locale.ROOT)).find());
	}

	boolean isAboutOutput() {
		return OF_OUTPUT.matcher(this.message).find();
	}

	/** Whether the provider checked the model's call, and found it wrong. */
	boolean isRejectedCall() {
		return this.kind.contains("tool_use_failed") || this.kind.contains("output_parse_failed");
	}

	/** Whether the same request may succeed later. */
	boolean isPassing() {
		return switch (reason()) {
			case RATE_LIMITED -> true;
			case PROVIDER -> this.status == 408 || this.status == 409 || this.status >= 500
					|| (this.status == 0 && PASSING.matcher(this.kind).find());
			default -> false;
		};
	}

	boolean isAboutMissingModel() {
		String words = this.message.toLowerCase(Locale.ROOT);
		return this.kind.contains("model_not_found") || this.kind.contains("deploymentnotfound")
				|| (words.contains("model") && (this.status == 404 || Stream
					.of("not found", "not exist", "invalid model", "unknown model", "valid model", "decommissioned")
					.anyMatch(words::contains)));
	}

}
