package dev.toolcall.processor;

import java.util.HashMap;
import java.util.Map;
import java.util.function.UnaryOperator;
import java.util.regex.Pattern;

/**
 * One documentation comment, as plain text.
 *
 * @param text the main description, or else that of the result
 * @param parameters the text of each {@code @param} tag, by name
 */
record Comment(String text, Map<String, String> parameters) {

	static final Comment NONE = new Comment("", Map.of());

	private static final Pattern BLOCK_TAG = Pattern.compile("(?m)^[ \\t]*@(?=[a-zA-Z])");

	/** What Lombok writes on the setters and withers that it makes. */
	private static final Pattern RETURNS_ITSELF = Pattern.compile("this\\.?|a clone of this object\\b.*",
			Pattern.DOTALL);

	private static final Pattern SPACE = Pattern.compile("\\s+");

	/**
	 * Parse a comment.
	 * @param source the comment without its delimiters
	 * @param markdown whether it was written with {@code ///}
	 * @param constants gives the value of the constant that a reference names
	 */
	static Comment parse(String source, boolean markdown, UnaryOperator<String> constants) {
		String html = InlineTags.toHtml(markdown ? Markdown.toHtml(source) : source, constants);
		String[] blocks = BLOCK_TAG.split("\n" + html, -1);
		String text = Html.toText(blocks[0]);
		Map<String, String> parameters = new HashMap<>();
		for (int i = 1; i < blocks.length; i++) {
			String[] words = SPACE.split(blocks[i], 3);
			if (words[0].equals("param") && words.length == 3) {
				parameters.put(words[1], Html.toText(words[2]));
			}
			else if (words[0].equals("return") && text.isEmpty()) {
				String result = Html.toText(blocks[i].substring(words[0].length()));
				text = RETURNS_ITSELF.matcher(result).matches() ? "" : result;
			}
		}
		return new Comment(text, parameters);
	}

}
