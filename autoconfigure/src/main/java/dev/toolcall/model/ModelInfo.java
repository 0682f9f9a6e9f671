package dev.toolcall.model;

import org.jspecify.annotations.Nullable;

/**
 * What metrics and traces say of a model.
 *
 * @param provider the kind of provider, such as {@code openai} or {@code anthropic}
 * @param model the model that is asked unless a request names another
 * @param host the server's host
 */
public record ModelInfo(String provider, @Nullable String model, @Nullable String host) {

	static final ModelInfo UNKNOWN = new ModelInfo("unknown", null, null);

}
