package dev.toolcall.history;

import java.util.List;
import java.util.function.Function;

import dev.toolcall.Internal;
import dev.toolcall.model.Media;
import dev.toolcall.model.MediaFacts;
import dev.toolcall.model.Message;
import dev.toolcall.model.ProviderData;
import dev.toolcall.model.ToolCall;
import dev.toolcall.model.ToolDefinition;

/**
 * The one estimate of how many tokens something takes. It has no tokenizer, and need only
 * be in proportion: what the provider reports and refuses sets the scale.
 */
@Internal
public final class Tokens {

	/** What a protocol puts around a message, a call or a tool. */
	private static final int FRAME = 12;

	/** Provider data is mostly signatures and ids, which are not read as text. */
	private static final int DATA_PER_TOKEN = 8;

	/** Providers scale an image down to about this, and read a page as image and text. */
	private static final int PICTURE = 1_500;

	/** For a PDF whose pages cannot be counted. */
	private static final int BYTES_PER_PAGE = 200_000;

	private static final Function<Message, Long> MESSAGE = Tokens::measure;

	private static final Function<ToolDefinition, Long> TOOL = Tokens::measure;

	private Tokens() {
	}

	public static long ofTools(List<ToolDefinition> tools) {
		long tokens = 0;
		for (ToolDefinition tool : tools) {
			tokens += tool.memo().get(tool, TOOL);
		}
		return tokens;
	}

	static long of(List<Message> messages) {
		long tokens = 0;
		for (Message message : messages) {
			tokens += of(message);
		}
		return tokens;
	}

	static long of(Message message) {
		return message.memo().get(message, MESSAGE);
	}

	static long of(String text) {
		long quarters = 0;
		for (int i = 0; i < text.length(); i++) {
			quarters += quarters(text.charAt(i));
		}
		return (quarters + 3) / 4;
	}

	/** Return as much of the start of a text as takes no more than some tokens. */
	static String start(String text, long tokens) {
		long quarters = 0;
		for (int i = 0; i < text.length(); i++) {
			quarters += quarters(text.charAt(i));
			if ((quarters + 3) / 4 > tokens) {
				return text.substring(0, (i > 0 && Character.isHighSurrogate(text.charAt(i - 1))) ? i - 1 : i);
			}
		}
		return text;
	}

	private static long measure(ToolDefinition tool) {
		return 2 * FRAME + of(tool.name()) + of(tool.description()) + of(tool.parameters().toString());
	}

	private static long measure(Message message) {
		long tokens = FRAME + of(message.text());
		for (ToolCall call : message.toolCalls()) {
			tokens += 2 * (FRAME + of(call.id())) + of(call.name()) + of(call.arguments());
		}
		for (Media file : message.media()) {
			tokens += FRAME + of(file);
		}
		ProviderData data = message.providerData();
		return tokens
				+ ((data != null) ? Math.max(0, data.json().length() - message.text().length()) / DATA_PER_TOKEN : 0);
	}

	private static long of(Media file) {
		MediaFacts facts = file.facts();
		long side = facts.pixels();
		return switch (file.kind()) {
			case IMAGE -> (side > 0) ? Math.min(PICTURE, 100 + Math.min(side, PICTURE) * side / 1_000) : PICTURE;
			case PDF -> PICTURE * ((facts.pages() > 0) ? facts.pages() : 1 + facts.size() / BYTES_PER_PAGE);
			case TEXT -> (facts.size() >= 0) ? facts.size() / 3 : PICTURE;
			case OTHER -> of(file.name()) + 2 * FRAME;
		};
	}

	/** Latin words pack best, then digits, signs and other alphabets, then the rest. */
	private static int quarters(char c) {
		if (c == ' ' || (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z')) {
			return 1;
		}
		return (c < 0x800) ? 2 : 4;
	}

}
