package dev.toolcall.processor;

import java.util.function.UnaryOperator;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

import dev.toolcall.schema.types.Javadocs;

/**
 * Replaces Javadoc's inline tags by the HTML that they stand for.
 */
final class InlineTags {

	private static final Pattern START = Pattern.compile("\\{@(\\w+)\\s?");

	private static final Pattern LINK = Pattern.compile("(?s)([^\\s(]*(?:\\([^)]*\\))?)\\s*(.*)");

	private InlineTags() {
	}

	static String toHtml(String source, UnaryOperator<String> constants) {
		StringBuilder html = new StringBuilder();
		Matcher tag = START.matcher(source);
		int position = 0;
		while (position < source.length() && tag.find(position)) {
			int end = closingBrace(source, tag.end());
			html.append(source, position, tag.start())
				.append(expand(tag.group(1), source.substring(tag.end(), end), constants));
			position = Math.min(end + 1, source.length());
		}
		return html.append(source, position, source.length()).toString();
	}

	/** Return a reference such as {@code java.util.List#size()} as Javadoc shows it. */
	static String reference(String target) {
		return Html.escape(target.replaceFirst("^(?:[a-z_][\\w]*[./])+(?=[A-Z])|^#", "").replace('#', '.'));
	}

	private static String expand(String name, String body, UnaryOperator<String> constants) {
		return switch (name) {
			case "code", "literal" -> Html.escape(body);
			case "snippet" -> "<pre>" + Html.escape(body.substring(body.indexOf(':') + 1)) + "</pre>";
			case "link", "linkplain" -> link(body.strip(), constants);
			case "value" -> Html.escape(constants.apply(body.strip().replaceFirst("(?s).*\\s", "")));
			case "return" -> "Returns " + toHtml(body, constants).strip() + (body.strip().endsWith(".") ? "" : ".");
			case "inheritDoc" -> Javadocs.INHERIT;
			default -> toHtml(body, constants);
		};
	}

	private static String link(String body, UnaryOperator<String> constants) {
		Matcher parts = LINK.matcher(body);
		return (parts.matches() && !parts.group(2).isEmpty()) ? toHtml(parts.group(2), constants) : reference(body);
	}

	private static int closingBrace(String source, int from) {
		int depth = 1;
		for (int i = from; i < source.length(); i++) {
			char c = source.charAt(i);
			depth += (c == '{') ? 1 : ((c == '}') ? -1 : 0);
			if (depth == 0) {
				return i;
			}
		}
		return source.length();
	}

}
