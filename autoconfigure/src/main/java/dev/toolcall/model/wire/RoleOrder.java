package dev.toolcall.model.wire;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;

import dev.toolcall.Internal;
import dev.toolcall.model.Message;
import dev.toolcall.model.provider.Profile;
import dev.toolcall.model.provider.Trait;

/**
 * Puts a history into an order of roles that strict chat templates take: one system
 * message at the start, and then the user and the assistant in turn. A side that said
 * nothing gets a filler, so that what was sent before stays the start of what is sent
 * next.
 */
@Internal
public final class RoleOrder {

	private static final Message NO_ANSWER = Message.assistant("(no answer)");

	private static final Message NO_QUESTION = Message.user("(no message)");

	private RoleOrder() {
	}

	/**
	 * Make a history keep the order.
	 * @param messages the history
	 * @param profile the provider, which may need no more than one leading system message
	 * @return the messages to send
	 */
	public static List<Message> fit(List<Message> messages, Profile profile) {
		boolean strict = !profile.has(Trait.ANY_ROLE_ORDER);
		List<Message> prompts = new ArrayList<>(1);
		List<Message> fitted = new ArrayList<>(messages.size() + 1);
		Message.Role last = Message.Role.SYSTEM;
		for (Message message : messages) {
			Message.Role role = message.role();
			if (role == Message.Role.SYSTEM && (strict || fitted.isEmpty())) {
				prompts.add(message);
				continue;
			}
			if (strict && !isSilent(message)) {
				boolean assistantIsDue = last == Message.Role.USER || last == Message.Role.TOOL;
				if (role == Message.Role.USER && assistantIsDue) {
					fitted.add(NO_ANSWER);
				}
				else if (role == Message.Role.ASSISTANT && !assistantIsDue) {
					fitted.add(NO_QUESTION);
				}
				last = role;
			}
			fitted.add(message);
		}
		if (!prompts.isEmpty()) {
			fitted.add(0, (prompts.size() == 1) ? prompts.get(0)
					: Message.system(prompts.stream().map(Message::text).collect(Collectors.joining("\n\n"))));
		}
		return fitted;
	}

	/** Return whether this is a reply with no words and no calls, which is not sent. */
	public static boolean isSilent(Message message) {
		return message.role() == Message.Role.ASSISTANT && message.text().isEmpty() && message.toolCalls().isEmpty();
	}

}
