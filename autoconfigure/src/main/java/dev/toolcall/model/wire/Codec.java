package dev.toolcall.model.wire;

import java.util.function.Function;

import dev.toolcall.Internal;
import dev.toolcall.model.ModelRequest;

/**
 * One wire protocol.
 */
@Internal
public interface Codec {

	/**
	 * Encode a request.
	 * @param request the request
	 * @return its body, and the means to read its reply
	 * @throws dev.toolcall.model.ModelException if the settings do not allow it
	 */
	Encoded encode(ModelRequest request);

	/**
	 * A request that is ready to send.
	 *
	 * @param body its JSON
	 * @param readers makes a reader for each attempt
	 */
	record Encoded(RequestBody body, Function<ReplyBuilder, ReplyReader> readers) {
	}

}
