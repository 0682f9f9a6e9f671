package dev.toolcall.model.http;

import dev.toolcall.model.anthropic.AnthropicCodec;
import dev.toolcall.model.dialect.SchemaDialect;
import dev.toolcall.model.openai.ChatCompletionsCodec;
import dev.toolcall.model.openai.ResponsesCodec;
import dev.toolcall.model.provider.Profile;
import dev.toolcall.model.wire.Codec;
import dev.toolcall.model.wire.CodecSettings;

/**
 * The wire protocols.
 */
public enum Protocol {

	/** OpenAI's Chat Completions, which most other servers speak too. */
	CHAT_COMPLETIONS("/chat/completions"),

	/** OpenAI's Responses. */
	RESPONSES("/responses"),

	/** Anthropic's Messages. */
	ANTHROPIC("/messages");

	private final String path;

	Protocol(String path) {
		this.path = path;
	}

	String path() {
		return this.path;
	}

	SchemaDialect dialect(Profile profile) {
		// Whichever host speaks Anthropic's protocol may have Anthropic behind it.
		return (this == ANTHROPIC) ? SchemaDialect.of(profile).withPlainNames() : SchemaDialect.of(profile);
	}

	Codec codec(CodecSettings settings) {
		SchemaDialect dialect = dialect(settings.profile());
		return switch (this) {
			case CHAT_COMPLETIONS -> new ChatCompletionsCodec(settings, dialect);
			case RESPONSES -> new ResponsesCodec(settings, dialect);
			case ANTHROPIC -> new AnthropicCodec(settings, dialect);
		};
	}

}
