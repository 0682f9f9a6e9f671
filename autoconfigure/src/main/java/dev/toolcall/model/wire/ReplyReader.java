package dev.toolcall.model.wire;

import dev.toolcall.Internal;
import dev.toolcall.model.ProviderData;
import org.jspecify.annotations.Nullable;

/**
 * Reads one reply, whole or as a stream of events, into a {@link ReplyBuilder}. An error
 * in the reply is thrown as a {@link ProviderError}.
 */
@Internal
public interface ReplyReader {

	/**
	 * Read a whole reply.
	 * @param json the body
	 */
	void whole(JsonCursor json);

	/**
	 * Read one event of a stream.
	 * @param json the event's data
	 */
	void event(JsonCursor json);

	/** Take note of the {@code [DONE]} line, which proves nothing on most protocols. */
	default void done() {
	}

	/** Return what has to go back to the provider, once all has been read. */
	@Nullable ProviderData finish();

}
