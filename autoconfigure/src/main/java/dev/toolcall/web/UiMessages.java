package dev.toolcall.web;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

import dev.toolcall.concurrent.Ids;
import dev.toolcall.history.Excerpt;
import dev.toolcall.history.LoggedCall;
import dev.toolcall.history.LoggedMessage;
import dev.toolcall.model.Message;
import tools.jackson.databind.node.ArrayNode;
import tools.jackson.databind.node.ObjectNode;

/**
 * A log as the client's own messages: each of the user's, and one reply that holds all
 * the model's turns up to the next. System messages are left out, and so is what a run
 * said in the user's role.
 */
final class UiMessages {

	private final Excerpt log;

	private final CallParts calls;

	UiMessages(Excerpt log, CallParts calls) {
		this.log = log;
		this.calls = calls;
	}

	/**
	 * Return the id of the reply to a message, the same in a stream and after a reload.
	 */
	static String replyId(String questionId) {
		return Ids.of(questionId);
	}

	/**
	 * Return all the messages, with the newest files that there is room for. This blocks.
	 */
	ArrayNode all() {
		ArrayNode messages = UiJson.object().arrayNode();
		List<LoggedMessage> logged = this.log.messages();
		FileParts files = new FileParts();
		for (int i = logged.size() - 1; i >= 0; i--) {
			String id = this.log.nameOf(logged.get(i));
			if (id != null) {
				prepend(messages, replyId(id), "assistant", replyAfter(i));
				prepend(messages, id, "user", question(logged.get(i).message(), files));
			}
		}
		if (this.log.canContinue() && !messages.isEmpty()) {
			messages.get(messages.size() - 1).withObjectProperty("metadata").put("unfinished", true);
		}
		return messages;
	}

	/** Return the parts of the reply to the user's last message. */
	List<ObjectNode> lastReply() {
		return replyAfter(this.log.messages().indexOf(this.log.lastLabelled()));
	}

	/** Return the parts of those of these calls that the last turn has ended. */
	List<ObjectNode> ended(List<LoggedCall> wanted) {
		LoggedMessage reply = this.log.messages().get(this.log.messages().size() - 1);
		return reply.calls()
			.stream()
			.filter((call) -> call.isFinished() && wanted.contains(call))
			.map((call) -> this.calls.logged(call, reply))
			.toList();
	}

	private static void prepend(ArrayNode messages, String id, String role, List<ObjectNode> parts) {
		if (!parts.isEmpty()) {
			messages.insertObject(0).put("id", id).put("role", role).putArray("parts").addAll(parts);
		}
	}

	private static List<ObjectNode> question(Message message, FileParts files) {
		Stream<ObjectNode> text = message.text().isEmpty() ? Stream.empty()
				: Stream.of(UiJson.typed("text").put("text", message.text()));
		return Stream.concat(message.media().stream().map(files::write), text).toList();
	}

	private List<ObjectNode> replyAfter(int question) {
		List<ObjectNode> parts = new ArrayList<>();
		for (LoggedMessage logged : this.log.messages().subList(question + 1, this.log.messages().size())) {
			if (this.log.nameOf(logged) != null) {
				break;
			}
			Message message = logged.message();
			if (message.role() == Message.Role.ASSISTANT) {
				parts.add(UiJson.typed("step-start"));
				if (!message.text().isEmpty()) {
					parts.add(UiJson.typed("text").put("text", message.text()).put("state", "done"));
				}
				logged.calls().forEach((call) -> parts.add(this.calls.logged(call, logged)));
			}
		}
		return parts;
	}

}
