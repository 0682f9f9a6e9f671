package dev.toolcall.observation;

import dev.toolcall.chat.ChatException;
import dev.toolcall.model.ModelException;
import org.jspecify.annotations.Nullable;

/**
 * What a span is told of a failure. The real exception stays out of it: its message may
 * quote a prompt, and its causes may hold anything.
 */
final class Failure extends RuntimeException {

	Failure(String type, @Nullable String detail) {
		super((detail != null) ? type + ": " + Texts.content(detail) : type, null, false, false);
	}

	/** Return the kind of a failure, out of a small set. */
	static String typeOf(Throwable thrown) {
		if (thrown instanceof ChatException chat) {
			return Texts.lower(chat.reason());
		}
		return (thrown instanceof ModelException model) ? Texts.lower(model.reason()) : thrown.getClass().getName();
	}

	/** Return the message of a failure, if it is one of those that never hold a key. */
	static @Nullable String detailOf(Throwable thrown) {
		return (thrown instanceof ChatException || thrown instanceof ModelException) ? thrown.getMessage() : null;
	}

}
