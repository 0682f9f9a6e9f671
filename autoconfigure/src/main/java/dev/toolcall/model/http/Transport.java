package dev.toolcall.model.http;

import java.time.Duration;

import org.jspecify.annotations.Nullable;

/**
 * All that is the same for each request of one model.
 *
 * @param sender the client to send with
 * @param endpoint where to send
 * @param headers the headers, with the key
 * @param tokens the source of a token to send in place of a key
 * @param readTimeout the longest silence
 * @param maxRetries how often a request is sent again
 * @param maxResponseSize the most bytes in a reply
 * @param names how messages name the settings
 * @param keyFault what to add to a message that names the key's setting
 */
record Transport(Sender<?> sender, Endpoint endpoint, RequestHeaders headers, @Nullable BearerTokenSupplier tokens,
		Duration readTimeout, int maxRetries, long maxResponseSize, SettingNames names, String keyFault) {

	/**
	 * Return a sentence on what is plainly wrong with a key as it was given, or else an
	 * empty text.
	 */
	static String keyFault(String key) {
		String given = key.strip();
		if (given.matches("\\$\\{[\\w.-]+}")) {
			return " The key is given as " + given + ", and that variable is not set.";
		}
		return given.matches("[\"'].*[\"']") ? " The key is in quotes, which are sent as part of it." : "";
	}

}
