package dev.toolcall.model.wire;

import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.concurrent.ThreadLocalRandom;
import java.util.function.Predicate;

import dev.toolcall.Internal;
import dev.toolcall.model.Message;
import dev.toolcall.model.ToolCall;

/**
 * A server's rules for call ids. An id that keeps them is never touched; one that would
 * be refused is replaced, in its call and its result, and in the same way at every turn.
 *
 * @param accepted whether the server takes an id
 * @param uniqueInRequest whether an id may not be used again in a later message
 */
@Internal
public record CallIds(Predicate<String> accepted, boolean uniqueInRequest) {

	private static final String ALPHABET = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789";

	/** Return a new id of nine letters and digits, which every known server takes. */
	public static String invent() {
		return spell(ThreadLocalRandom.current().nextLong());
	}

	private static String spell(long seed) {
		Random random = new Random(seed);
		StringBuilder id = new StringBuilder();
		while (id.length() < 9) {
			id.append(ALPHABET.charAt(random.nextInt(ALPHABET.length())));
		}
		return id.toString();
	}

	/**
	 * Make a history keep the rules.
	 * @param messages the history
	 * @return the same messages, but for those that needed another id
	 */
	public List<Message> fit(List<Message> messages) {
		List<Message> fitted = null;
		Set<String> used = new HashSet<>();
		for (int i = 0; i < messages.size(); i++) {
			List<ToolCall> calls = messages.get(i).toolCalls();
			for (int c = 0; c < calls.size(); c++) {
				String id = calls.get(c).id();
				if (id.isEmpty() || !this.accepted.test(id) || !used.add(id)) {
					long seed = ((long) i << 24) + c;
					do {
						id = spell(seed++);
					}
					while (!used.add(id));
					fitted = (fitted != null) ? fitted : new ArrayList<>(messages);
					rename(fitted, i, c, id);
				}
			}
			if (!this.uniqueInRequest && !calls.isEmpty()) {
				used.clear();
			}
		}
		return (fitted != null) ? fitted : messages;
	}

	private static void rename(List<Message> messages, int position, int index, String id) {
		Message reply = messages.get(position);
		List<ToolCall> calls = new ArrayList<>(reply.toolCalls());
		ToolCall call = calls.get(index);
		calls.set(index, new ToolCall(id, call.name(), call.arguments()));
		messages.set(position, Message.assistant(reply.text(), calls, reply.providerData()));
		int answer = position + 1 + index;
		if (answer < messages.size() && call.id().equals(messages.get(answer).callId())) {
			messages.set(answer, messages.get(answer).withCallId(id));
		}
	}

}
