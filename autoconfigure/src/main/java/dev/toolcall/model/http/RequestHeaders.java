package dev.toolcall.model.http;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.BiConsumer;
import java.util.regex.Pattern;

import org.jspecify.annotations.Nullable;

import org.springframework.http.HttpHeaders;
import org.springframework.http.MediaType;
import org.springframework.util.LinkedCaseInsensitiveMap;
import org.springframework.util.StringUtils;

/**
 * The headers of one request, and the secrets among them, which are kept out of messages.
 */
final class RequestHeaders {

	private static final Pattern NAME = Pattern.compile("[\\w!#$%&'*+.^`|~-]+");

	private static final Pattern VALUE = Pattern.compile("[\\t\\x20-\\x7e]*");

	private static final Pattern SECRET_NAME = Pattern.compile("(?i)auth|key|token|secret|password|cookie|sig|code");

	private static final int SHORT_SECRET = 8;

	private final Map<String, String> headers = new LinkedCaseInsensitiveMap<>(Locale.ROOT);

	private final List<String> secrets = new ArrayList<>();

	private RequestHeaders() {
	}

	static RequestHeaders of(Endpoint endpoint, @Nullable String key, Map<String, String> custom, SettingNames names) {
		RequestHeaders result = new RequestHeaders();
		result.headers.put(HttpHeaders.CONTENT_TYPE, MediaType.APPLICATION_JSON_VALUE);
		if (endpoint.protocol() == Protocol.ANTHROPIC) {
			result.headers.put("anthropic-version", "2023-06-01");
		}
		if (key != null) {
			if (!isSendable(key)) {
				throw names.invalid("api-key", "has a line break or a character that is not ASCII. Copy it again.");
			}
			result.setKey(endpoint, key);
		}
		custom.forEach((name, value) -> {
			if (!NAME.matcher(name).matches() || !isSendable(value.strip())) {
				throw names.invalid("headers." + name, "is no valid header. Use plain ASCII on one line.");
			}
			result.set(name, value.strip());
		});
		for (String parameter : StringUtils.tokenizeToStringArray(endpoint.uri().getQuery(), "&")) {
			String[] pair = parameter.split("=", 2);
			result.remember(pair[0], pair[pair.length - 1]);
		}
		return result;
	}

	static boolean isSendable(String value) {
		return VALUE.matcher(value).matches();
	}

	private void setKey(Endpoint endpoint, String key) {
		if (endpoint.protocol() == Protocol.ANTHROPIC) {
			set("x-api-key", key);
		}
		else if (endpoint.readsApiKeyHeader()) {
			set("api-key", key);
		}
		else {
			set(HttpHeaders.AUTHORIZATION, key.startsWith("Bearer ") ? key : "Bearer " + key);
		}
	}

	RequestHeaders withToken(String token, Endpoint endpoint) {
		RequestHeaders copy = new RequestHeaders();
		copy.headers.putAll(this.headers);
		copy.secrets.addAll(this.secrets);
		// Anthropic takes its own keys in one header, and any other token in another.
		if (endpoint.protocol() == Protocol.ANTHROPIC && token.startsWith("sk-ant-api")) {
			copy.setKey(endpoint, token);
		}
		else {
			copy.set(HttpHeaders.AUTHORIZATION, "Bearer " + token);
		}
		return copy;
	}

	private void set(String name, String value) {
		this.headers.put(name, value);
		remember(name, value);
	}

	private void remember(String name, String value) {
		if (!value.isEmpty() && SECRET_NAME.matcher(name).find()) {
			this.secrets.add(value.replaceFirst("(?i)^(Bearer|Basic) +", ""));
		}
	}

	boolean hasSecret() {
		return !this.secrets.isEmpty();
	}

	void forEach(BiConsumer<String, String> action) {
		this.headers.forEach(action);
	}

	/**
	 * Take the secrets out of a text. A short one, such as the dummy key of a local
	 * server, is taken out only where it is a word of its own.
	 */
	String redact(String text) {
		for (String secret : this.secrets) {
			text = (secret.length() < SHORT_SECRET)
					? text.replaceAll("(?<![\\w-])" + Pattern.quote(secret) + "(?![\\w-])", "***")
					: text.replace(secret, "***").replace(secret.replace("/", "\\/"), "***");
		}
		return text;
	}

}
