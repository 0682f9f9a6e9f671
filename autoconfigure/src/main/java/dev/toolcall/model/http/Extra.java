package dev.toolcall.model.http;

import java.util.regex.Pattern;
import java.util.stream.Stream;

import dev.toolcall.model.ModelException;
import dev.toolcall.model.StrictMode;
import dev.toolcall.model.wire.CodecSettings;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.node.ObjectNode;

/**
 * A part of a request that the application did not ask for, and that the request can do
 * without if the provider refuses it.
 */
enum Extra {

	REASONING("earlier reasoning",
			"invalid_encrypted_content|encrypted.content.*(verified|decrypted|parsed)"
					+ "|invalid.{1,3}(signature|data).{1,12}thinking|signature.{0,40}(prefix|mismatch)"),

	ENCRYPTION("the request for encrypted reasoning",
			"encrypted.content|['\"`]include\\b|(parameter|field|argument)[^.]{0,20}\\binclude\\b"),

	STRICT("strict mode", "too complex|compil|grammar|invalid schema|\\bstrict\\b"),

	USAGE("the request for a stream's usage", "stream_options|include_usage");

	private final String words;

	private final Pattern refusal;

	Extra(String words, String refusal) {
		this.words = words;
		this.refusal = Pattern.compile(refusal, Pattern.CASE_INSENSITIVE);
	}

	/** Return the part that an error is about, if it is about one. */
	static @Nullable Extra refusedBy(ErrorReport report) {
		boolean invalid = report.reason() == ModelException.Reason.PROVIDER && !report.isPassing();
		String text = report.kind() + " " + report.message();
		return Stream.of(values())
			.filter((extra) -> invalid && extra.refusal.matcher(text).find())
			.findFirst()
			.orElse(null);
	}

	/** Return settings that leave this out, unless the application's own ask for it. */
	CodecSettings removeFrom(CodecSettings settings) {
		ObjectNode options = settings.options().deepCopy();
		if (this == ENCRYPTION || this == USAGE) {
			options.putIfAbsent((this == USAGE) ? "stream_options" : "include", options.nullNode());
		}
		StrictMode strict = (this == STRICT && settings.strict() == StrictMode.AUTO) ? StrictMode.FALSE
				: settings.strict();
		return new CodecSettings(settings.host(), settings.profile(), settings.model(), options, strict,
				settings.promptCaching());
	}

	String words() {
		return this.words;
	}

}
