package dev.toolcall.web;

import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;

import dev.toolcall.model.Media;
import dev.toolcall.model.Message;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.JsonNode;

import org.springframework.http.HttpStatus;
import org.springframework.web.server.ResponseStatusException;

/**
 * All that is believed of a POST: the newest message of the user's, or else their
 * decisions. The rest of the client's history is never looked at.
 *
 * @param conversationId the browser's id for the conversation
 * @param question the user's newest message, or null if there are decisions
 * @param decisions the decisions in the last message
 * @param regenerate whether the browser asks for another reply to the question
 * @param holdsReply whether the client will add the stream to a reply that it has
 */
record Posting(String conversationId, @Nullable Question question, Collection<Decision> decisions, boolean regenerate,
		boolean holdsReply) {

	private static final Pattern ID = Pattern.compile("(?!\\.+$)[\\w.:~-]{1,128}");

	private static final int LONGEST_REASON = 2000;

	private static final int MOST_FILES = 100;

	static Posting parse(String text) {
		JsonNode body = UiJson.body(text);
		String id = checkId(string(body, "id"), "The conversation's");
		String trigger = body.hasNonNull("trigger") ? string(body, "trigger") : "submit-message";
		if (!trigger.equals("submit-message") && !trigger.equals("regenerate-message")) {
			throw Problem.badRequest("The trigger must be submit-message or regenerate-message.");
		}
		List<JsonNode> messages = body.hasNonNull("message") ? List.of(body.get("message")) : list(body, "messages");
		JsonNode last = messages.isEmpty() ? UiJson.object() : messages.get(messages.size() - 1);
		boolean holdsReply = string(last, "role").equals("assistant");
		Collection<Decision> decisions = holdsReply ? decisions(last) : List.of();
		return new Posting(id, decisions.isEmpty() ? newestQuestion(messages) : null, decisions,
				trigger.equals("regenerate-message"), holdsReply);
	}

	static String checkId(String id, String whose) {
		if (!ID.matcher(id).matches()) {
			throw Problem.badRequest(whose + " id must be 1 to 128 letters, digits and characters of _-.:~");
		}
		return id;
	}

	private static Question newestQuestion(List<JsonNode> messages) {
		JsonNode newest = messages.stream()
			.filter((message) -> string(message, "role").equals("user"))
			.reduce((earlier, later) -> later)
			.orElseThrow(() -> Problem
				.badRequest("The messages hold neither a message of the user's nor a response to an approval."));
		String id = checkId(string(newest, "id"), "The message's");
		String text = parts(newest, "text").map((part) -> string(part, "text")).collect(Collectors.joining("\n"));
		if (parts(newest, "file").count() > MOST_FILES) {
			throw new ResponseStatusException(HttpStatus.CONTENT_TOO_LARGE,
					"A message may have " + MOST_FILES + " files.");
		}
		Media[] files = parts(newest, "file")
			.map((part) -> FileParts.read(string(part, "url"), string(part, "mediaType"), string(part, "filename")))
			.toArray(Media[]::new);
		if (text.isBlank() && files.length == 0) {
			throw Problem.badRequest("The user's message is empty.");
		}
		return new Question(id, Message.user(text.isBlank() ? "" : text, files));
	}

	private static Collection<Decision> decisions(JsonNode reply) {
		Map<String, Decision> decisions = new LinkedHashMap<>();
		for (JsonNode part : list(reply, "parts")) {
			if (string(part, "state").equals("approval-responded")) {
				Decision decision = decision(part.path("approval"));
				if (decisions.put(decision.pendingId(), decision) != null) {
					throw Problem.badRequest("An approval has two responses.");
				}
			}
		}
		return decisions.values();
	}

	private static Decision decision(JsonNode approval) {
		String reason = string(approval, "reason");
		if (!approval.path("approved").isBoolean() || reason.length() > LONGEST_REASON) {
			throw Problem.badRequest("A response to an approval needs 'approved' as true or false, "
					+ "and may have a reason of up to " + LONGEST_REASON + " characters.");
		}
		return new Decision(string(approval, "id"), approval.path("approved").booleanValue(), reason);
	}

	private static Stream<JsonNode> parts(JsonNode message, String type) {
		return list(message, "parts").stream().filter((part) -> string(part, "type").equals(type));
	}

	private static List<JsonNode> list(JsonNode object, String name) {
		return object.path(name).isArray() ? object.path(name).valueStream().toList() : List.of();
	}

	private static String string(JsonNode object, String name) {
		return object.path(name).isString() ? object.path(name).stringValue() : "";
	}

	/** A user's message, with the client's id for it. */
	record Question(String id, Message message) {
	}

	record Decision(String pendingId, boolean approved, String reason) {
	}

}
