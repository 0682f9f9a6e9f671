package dev.toolcall.model.http;

import java.time.Duration;

import org.jspecify.annotations.Nullable;

import org.springframework.web.reactive.function.client.WebClient;

/**
 * All that is the same for each request of one model.
 *
 * @param client the client to send with
 * @param endpoint where to send
 * @param headers the headers, with the key
 * @param tokens the source of a token to send in place of a key
 * @param readTimeout the longest silence
 * @param maxRetries how often a request is sent again
 * @param maxResponseSize the most bytes in a reply
 * @param names how messages name the settings
 */
record Transport(WebClient client, Endpoint endpoint, RequestHeaders headers, @Nullable BearerTokenSupplier tokens,
		Duration readTimeout, int maxRetries, long maxResponseSize, SettingNames names) {

}
