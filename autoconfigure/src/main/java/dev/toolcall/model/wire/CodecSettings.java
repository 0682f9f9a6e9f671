package dev.toolcall.model.wire;

import dev.toolcall.Internal;
import dev.toolcall.model.StrictMode;
import dev.toolcall.model.provider.Profile;
import tools.jackson.databind.node.ObjectNode;

/**
 * What a codec knows of the model that it writes to.
 *
 * @param host the server's host, to which alone its provider data goes back
 * @param profile what the provider takes
 * @param model the model to ask unless a request names another
 * @param options the configured fields of the request body
 * @param strict when tools are strict
 * @param promptCaching whether to ask for caching where it is not automatic
 */
@Internal
public record CodecSettings(String host, Profile profile, String model, ObjectNode options, StrictMode strict,
		boolean promptCaching) {

}
