package dev.toolcall.processor;

import java.util.HashMap;
import java.util.Map;
import java.util.regex.MatchResult;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Turns the HTML of a comment into plain text. Only HTML's own tags are dropped, so that
 * a bare {@code List<String>} stays.
 */
final class Html {

	private static final Pattern PREFORMATTED = Pattern.compile("(?is)(?<=<pre>).*?(?=</pre>)");

	private static final Pattern PARAGRAPH = tags("p|pre|div|blockquote|h[1-6]|hr|table|ul|ol|dl");

	private static final Pattern LINE = tags("br|tr|dt");

	private static final Pattern CELL = tags("td|th|dd");

	private static final Pattern INLINE = tags(
			"a|abbr|b|big|caption|cite|code|del|dfn|em|font|i|img|ins|kbd|li|mark|q|s"
					+ "|samp|small|span|strike|strong|sub|sup|tbody|tfoot|thead|tt|u|var");

	private static final Pattern ENTITY = Pattern.compile("&(?:#(\\d{1,7})|#[xX](\\p{XDigit}{1,6})|(\\w+));");

	/** The names of the characters from U+00A0 to U+00FF, in order. */
	private static final String LATIN_1 = "nbsp iexcl cent pound curren yen brvbar sect uml copy ordf laquo not shy reg "
			+ "macr deg plusmn sup2 sup3 acute micro para middot cedil sup1 ordm raquo frac14 frac12 frac34 iquest "
			+ "Agrave Aacute Acirc Atilde Auml Aring AElig Ccedil Egrave Eacute Ecirc Euml Igrave Iacute Icirc Iuml "
			+ "ETH Ntilde Ograve Oacute Ocirc Otilde Ouml times Oslash Ugrave Uacute Ucirc Uuml Yacute THORN szlig "
			+ "agrave aacute acirc atilde auml aring aelig ccedil egrave eacute ecirc euml igrave iacute icirc iuml "
			+ "eth ntilde ograve oacute ocirc otilde ouml divide oslash ugrave uacute ucirc uuml yacute thorn yuml";

	private static final Map<String, String> NAMED = new HashMap<>();

	static {
		String[] names = LATIN_1.split(" ", -1);
		for (int i = 0; i < names.length; i++) {
			NAMED.put(names[i], Character.toString(0xA0 + i));
		}
		name("nbsp lt gt amp quot apos commat num lbrace rbrace ast sol", " <>&\"'@#{}*/");
		name("ndash mdash lsquo rsquo ldquo rdquo bull hellip permil euro trade", "–—‘’“”•…‰€™");
		name("larr uarr rarr darr harr minus le ge ne asymp infin pi mu Omega", "←↑→↓↔−≤≥≠≈∞πμΩ");
	}

	private Html() {
	}

	/** Return the text in a form that no later step takes for markup. */
	static String escape(String text) {
		StringBuilder escaped = new StringBuilder();
		for (int i = 0; i < text.length(); i++) {
			char c = text.charAt(i);
			escaped.append(("&<>@{}*_[]`\\#".indexOf(c) >= 0) ? "&#" + (int) c + ";" : String.valueOf(c));
		}
		return escaped.toString();
	}

	static String toText(String html) {
		String text = PREFORMATTED.matcher(html)
			.replaceAll((match) -> Matcher.quoteReplacement(match.group().replace("\n", "<br>")))
			.replaceAll("(?s)<!--.*?-->", "")
			.replaceAll("\\n[ \\t\\r]*\\n", "<p>")
			.replaceAll("\\s+", " ")
			.replaceAll("(?i)<li(\\s[^<>]*)?> ?", "\n- ");
		text = PARAGRAPH.matcher(text).replaceAll("\n\n");
		text = LINE.matcher(text).replaceAll("\n");
		text = CELL.matcher(text).replaceAll(" ");
		text = INLINE.matcher(text).replaceAll("");
		text = text.replaceAll(" +", " ").replaceAll(" ?\\n ?", "\n").replaceAll("\\n{3,}", "\n\n");
		return ENTITY.matcher(text).replaceAll((match) -> Matcher.quoteReplacement(character(match))).strip();
	}

	private static String character(MatchResult entity) {
		if (entity.group(3) != null) {
			return NAMED.getOrDefault(entity.group(3), entity.group());
		}
		int code = (entity.group(1) != null) ? Integer.parseInt(entity.group(1))
				: Integer.parseInt(entity.group(2), 16);
		return Character.isValidCodePoint(code) ? Character.toString(code) : entity.group();
	}

	private static void name(String names, String characters) {
		String[] each = names.split(" ", -1);
		for (int i = 0; i < each.length; i++) {
			NAMED.put(each[i], characters.substring(i, i + 1));
		}
	}

	private static Pattern tags(String names) {
		return Pattern.compile("(?i)</?(?:" + names + ")(?:\\s[^<>]*)?/?>");
	}

}
