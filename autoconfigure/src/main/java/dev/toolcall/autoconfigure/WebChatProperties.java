package dev.toolcall.autoconfigure;

import java.util.List;
import java.util.stream.Stream;

import org.jspecify.annotations.Nullable;

import org.springframework.boot.context.properties.ConfigurationProperties;
import org.springframework.boot.context.properties.bind.DefaultValue;
import org.springframework.boot.context.properties.source.InvalidConfigurationPropertyValueException;
import org.springframework.util.unit.DataSize;

/**
 * Settings for the chat endpoint.
 *
 * @param path Path of the chat endpoint for browsers. Without one there is no endpoint.
 * @param tools Tools and groups that the chat endpoint offers. By default all.
 * @param hideDetails Whether to keep reasoning, arguments and results from the browser,
 * except the arguments of a call that waits for approval.
 * @param maxRequestSize Largest body that the chat endpoint takes.
 */
@ConfigurationProperties(WebChatProperties.PREFIX)
record WebChatProperties(String path, @Nullable List<String> tools, @DefaultValue("false") boolean hideDetails,
		@DefaultValue("32MB") DataSize maxRequestSize) {

	static final String PREFIX = "toolcall.web";

	WebChatProperties {
		if (!path.matches("(/[\\w.~-]+)+")) {
			throw new InvalidConfigurationPropertyValueException(PREFIX + ".path", path,
					"It must be a plain path that begins with '/' and does not end with one, such as /api/chat.");
		}
		if (maxRequestSize.toBytes() <= 0 || maxRequestSize.toGigabytes() >= 1) {
			throw new InvalidConfigurationPropertyValueException(PREFIX + ".max-request-size", maxRequestSize,
					"It must be positive, and less than 1GB.");
		}
	}

	/** Return the paths of the chat, of a conversation, and of a stream to resume. */
	Stream<String> patterns() {
		return Stream.of(this.path, this.path + "/{id}", this.path + "/{id}/{stream:stream}");
	}

}
