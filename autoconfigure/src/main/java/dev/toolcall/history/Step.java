package dev.toolcall.history;

import java.time.Instant;
import java.util.List;

import dev.toolcall.model.Media;
import dev.toolcall.model.Message;
import org.jspecify.annotations.Nullable;

/**
 * One thing that happened in a conversation. All but {@link Said} and {@link FileBytes}
 * are about the calls of the last message, which they name by position, since providers
 * reuse ids.
 */
sealed interface Step {

	/** Return the files that this step names. */
	default List<Media> media() {
		return (this instanceof Said said) ? said.message().media() : List.of();
	}

	/**
	 * A message other than a result. {@code key} is the root of its calls' keys. A user's
	 * message has one if the run said it, as a reminder. {@code label} is a way in's name
	 * for it, which no other message in the store has.
	 */
	record Said(Message message, @Nullable String key, @Nullable String label) implements Step {
	}

	/** A tool is about to start. */
	record Started(int call) implements Step {
	}

	/**
	 * A call has its result. {@code answer} is set if that ends the run, and
	 * {@code review} if the call went to one.
	 */
	record Finished(int call, String text, boolean error, boolean keep, @Nullable String answer, boolean untrusted,
			@Nullable String review, List<Media> media) implements Step {
	}

	/**
	 * The bytes of a file that the last message or result names. {@code file} is set only
	 * until they are written.
	 */
	record FileBytes(@Nullable Media file) implements Step {

		static final FileBytes UNREAD = new FileBytes(null);

	}

	/** A call waits for a person. A denial is simply its result. */
	record Pending(int call, String id, Instant expiresAt) implements Step {
	}

	/** A person let a call run. */
	record Approved(int call, @Nullable String by) implements Step {
	}

	/** The run ended, to be continued once its calls are decided. */
	record Paused(Grant grant) implements Step {
	}

}
