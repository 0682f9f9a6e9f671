package dev.toolcall.processor;

import java.util.function.Function;
import java.util.regex.MatchResult;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Replaces the Markdown that descriptions use by HTML: code, links, emphasis, headings
 * and lists. The rest reads well enough as it is.
 */
final class Markdown {

	private static final Pattern FENCE = Pattern.compile("(?ms)^[ \\t]*(```|~~~)[^\\n]*\\n(.*?)^[ \\t]*\\1");

	private static final Pattern CODE = Pattern.compile("(?s)(`+)(.+?)\\1");

	private static final Pattern ESCAPED = Pattern.compile("\\\\([\\\\`*_\\[\\]<>#])");

	private static final Pattern LINK = Pattern.compile("\\[([^\\[\\]]+)](?:\\(([^)\\s]+)\\)|\\[[\\w.#(), ]+])");

	private static final Pattern REFERENCE = Pattern
		.compile("(?<!\\w)\\[((?:[a-z]\\w*\\.)*[A-Z][\\w.]*(?:#\\w+(?:\\([^)]*\\))?)?|#\\w+(?:\\([^)]*\\))?)]");

	private static final Pattern EMPHASIS = Pattern
		.compile("(?<![\\w*])(\\*{1,3}|_{1,3})(?=[^\\s*_])([^*]+?)(?<=\\S)\\1(?![\\w*])");

	private Markdown() {
	}

	static String toHtml(String source) {
		String text = replace(source, FENCE, (match) -> "<pre>" + Html.escape(match.group(2)) + "</pre>");
		text = replace(text, CODE, (match) -> Html.escape(match.group(2).strip()));
		text = replace(text, ESCAPED, (match) -> Html.escape(match.group(1)));
		text = replace(text, LINK, (match) -> match.group(1));
		text = replace(text, REFERENCE, (match) -> InlineTags.reference(match.group(1)));
		return replace(text, EMPHASIS, (match) -> match.group(2)).replaceAll("(?m)^[ \\t]*#{1,6} (.*)", "<p>$1<p>")
			.replaceAll("(?m)^[ \\t]*[-*+] ", "<li>")
			.replaceAll("(?m)^[ \\t]*(?=\\d+\\. )", "<br>");
	}

	private static String replace(String text, Pattern pattern, Function<MatchResult, String> replacement) {
		return pattern.matcher(text).replaceAll((match) -> Matcher.quoteReplacement(replacement.apply(match)));
	}

}
