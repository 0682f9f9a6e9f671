package dev.toolcall.history;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.UnaryOperator;

import dev.toolcall.model.MediaRules;
import dev.toolcall.model.Message;
import dev.toolcall.model.Message.Role;
import dev.toolcall.model.ToolCall;
import dev.toolcall.model.wire.Json;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ArrayNode;
import tools.jackson.databind.node.ObjectNode;
import tools.jackson.databind.node.StringNode;

/**
 * A message and the results of its calls as they go into a prompt, and the shorter forms
 * that they can take. Every form has all the calls, and says of each whether it
 * succeeded.
 *
 * @param position the message's place in the log
 * @param messages the message, and then its results
 * @param opens whether an exchange begins here, so that a prompt can
 * @param aside whether a run said the message. Its start tells an outcome, so it gives
 * way as a result does.
 */
record Passage(int position, List<Message> messages, boolean opens, boolean aside) {

	/** The tokens that stay of a long argument, or of the words beside a call. */
	private static final int GIST = 60;

	private static final String REST = " [The rest is left out to save room.]";

	private static final String NO_ROOM = "there is no room for it";

	Role role() {
		return this.messages.get(0).role();
	}

	boolean hasResults() {
		return this.messages.size() > 1;
	}

	long tokens() {
		return Tokens.of(this.messages);
	}

	/** Return the form in which a note stands for each file. */
	Passage withoutFiles() {
		return !MediaRules.applyTo(this.messages) ? this
				: with(this.messages.stream().map((message) -> message.withoutFiles(NO_ROOM)).toList());
	}

	/** Return the form in which a note stands for each result that is longer. */
	Passage noted() {
		if (this.aside) {
			return keeping(3 * GIST);
		}
		return withResults((result) -> shorter(result, outcome(result) + " Its result is left out to save room.]"));
	}

	/** Return the form for results that a content filter stopped. */
	Passage withheld() {
		if (this.aside) {
			return keeping(GIST);
		}
		return withResults((result) -> saying(result, outcome(result) + " A content filter stopped its result.]"));
	}

	/** Return the form whose results take some tokens more than their notes would. */
	Passage clipped(long spare) {
		List<Message> notes = noted().messages();
		long[] wants = new long[notes.size() - 1];
		for (int i = 0; i < wants.length; i++) {
			wants[i] = Tokens.of(this.messages.get(i + 1)) - Tokens.of(notes.get(i + 1));
		}
		long share = share(wants.clone(), spare);
		List<Message> clipped = new ArrayList<>(this.messages);
		for (int i = 0; i < wants.length; i++) {
			Message result = this.messages.get(i + 1);
			if (wants[i] <= share) {
				continue;
			}
			Message lean = result.withoutFiles(NO_ROOM);
			if (Tokens.of(lean) - Tokens.of(notes.get(i + 1)) <= share) {
				clipped.set(i + 1, lean);
			}
			else {
				String lead = outcome(result) + " Only the start of its result fits.]\n";
				long room = Tokens.of(notes.get(i + 1).text()) + share - Tokens.of(lead);
				clipped.set(i + 1,
						(room > 0) ? saying(result, lead + Tokens.start(result.text(), room)) : notes.get(i + 1));
			}
		}
		return with(clipped);
	}

	/** Return the form that keeps only the start of long words and arguments. */
	Passage abridged() {
		Message message = this.messages.get(0);
		Message brief = (message.role() == Role.ASSISTANT)
				? Message.assistant(gist(message.text()), message.toolCalls().stream().map(Passage::abridge).toList(),
						message.toolCalls().isEmpty() ? null : message.providerData())
				: Message.user("[A message is left out here, since it is too long.]");
		if (Tokens.of(brief) >= Tokens.of(message)) {
			return this;
		}
		List<Message> messages = new ArrayList<>(this.messages);
		messages.set(0, brief);
		return with(messages);
	}

	/** Return the most that any one may have, if those that want less get it all. */
	private static long share(long[] wants, long total) {
		Arrays.sort(wants);
		long left = total;
		for (int i = 0; i < wants.length; i++) {
			if (wants[i] > left / (wants.length - i)) {
				return left / (wants.length - i);
			}
			left -= wants[i];
		}
		return total;
	}

	private Passage with(List<Message> messages) {
		return new Passage(this.position, messages, this.opens, this.aside);
	}

	private Passage keeping(long tokens) {
		String text = this.messages.get(0).text();
		return (Tokens.of(text) > tokens) ? with(List.of(Message.user(shorten(text, tokens)))) : this;
	}

	private Passage withResults(UnaryOperator<Message> change) {
		if (!hasResults()) {
			return this;
		}
		List<Message> changed = new ArrayList<>(this.messages);
		changed.subList(1, changed.size()).replaceAll(change);
		return with(changed);
	}

	private static String outcome(Message result) {
		if (!result.error()) {
			return "[This call succeeded.";
		}
		// To call these failed would invite the model to make them again.
		String start = Tokens.start(result.text(), GIST);
		return (start.contains("outcome_unknown") || start.contains("\"timeout\""))
				? "[This call failed to report back, and may have taken effect." : "[This call failed.";
	}

	private static Message shorter(Message result, String text) {
		Message note = saying(result, text);
		return (Tokens.of(note) < Tokens.of(result)) ? note : result;
	}

	private static Message saying(Message result, String text) {
		return result.saying(text, List.of());
	}

	private static ToolCall abridge(ToolCall call) {
		if (Tokens.of(call.arguments()) <= 2 * GIST) {
			return call;
		}
		JsonNode arguments = Json.parse(call.arguments());
		return new ToolCall(call.id(), call.name(), arguments.isObject() ? Json.write(abridge(arguments)) : "{}");
	}

	/** Short values stay exact, since ids and amounts tell one call from another. */
	private static JsonNode abridge(JsonNode value) {
		if (value instanceof ObjectNode object) {
			object.properties().forEach((property) -> property.setValue(abridge(property.getValue())));
		}
		else if (value instanceof ArrayNode array) {
			ArrayNode start = array.arrayNode();
			array.valueStream().limit(GIST / 6).map(Passage::abridge).forEach(start::add);
			return (start.size() < array.size()) ? start.add(REST.strip()) : start;
		}
		return value.isString() ? StringNode.valueOf(gist(value.stringValue())) : value;
	}

	private static String gist(String text) {
		return shorten(text, GIST);
	}

	/** Return a text, or its start and a word on the rest. */
	static String shorten(String text, long tokens) {
		return (Tokens.start(text, tokens).length() == text.length()) ? text
				: Tokens.start(text, tokens - Tokens.of(REST)) + REST;
	}

}
