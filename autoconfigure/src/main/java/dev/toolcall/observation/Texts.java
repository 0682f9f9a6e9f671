package dev.toolcall.observation;

import java.util.Locale;

/**
 * Makes text from users, models and tools fit for a span or a log.
 */
final class Texts {

	private static final int LONGEST_NAME = 256;

	private static final int LONGEST_CONTENT = 16_000;

	private static final int LONGEST_IN_LOG = 1_000;

	private Texts() {
	}

	static String name(String text) {
		return cut(text, LONGEST_NAME);
	}

	static String content(String text) {
		return cut(text, LONGEST_CONTENT);
	}

	static String lower(Enum<?> constant) {
		return constant.name().toLowerCase(Locale.ROOT);
	}

	/** Return the text in quotes, with nothing that ends a line or steers a terminal. */
	static String quote(String text) {
		StringBuilder quoted = new StringBuilder("'");
		cut(text, LONGEST_IN_LOG).codePoints().forEach((point) -> quoted.append(escape(point)));
		return quoted.append('\'').toString();
	}

	private static String escape(int point) {
		if (point == '\n') {
			return "\\n";
		}
		if (point == '\'' || point == '\\') {
			return "\\" + (char) point;
		}
		return switch (Character.getType(point)) {
			case Character.CONTROL, Character.FORMAT, Character.LINE_SEPARATOR, Character.PARAGRAPH_SEPARATOR,
					Character.SURROGATE ->
				"\\u%04x".formatted(point);
			default -> Character.toString(point);
		};
	}

	private static String cut(String text, int limit) {
		if (text.length() <= limit) {
			return text;
		}
		return text.substring(0, Character.isHighSurrogate(text.charAt(limit - 1)) ? limit - 1 : limit) + "...";
	}

}
