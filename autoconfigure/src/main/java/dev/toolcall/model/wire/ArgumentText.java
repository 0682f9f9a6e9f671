package dev.toolcall.model.wire;

import java.util.regex.Matcher;
import java.util.regex.Pattern;

import dev.toolcall.Internal;
import tools.jackson.databind.JsonNode;

/**
 * The arguments of one call, as their pieces come. Gateways slip in several ways: a
 * placeholder before or after the arguments, the arguments twice, or all that came so far
 * in every piece. A slip is undone only where the text as it came is no JSON, and only
 * one meaning is left.
 */
@Internal
public final class ArgumentText {

	private static final Pattern PLACEHOLDER = Pattern.compile("\\s*(\\{\\s*}|null|\"\")\\s*");

	private static final int MAX_PLACEHOLDER = 16;

	private static final Pattern SEAM = Pattern.compile("}\\s*+\\{");

	private final StringBuilder text = new StringBuilder();

	/** Where the last piece began that repeated all before it. */
	private int restart;

	/** Where the text may first have slipped: at such a piece, or after an object. */
	private int doubt = Integer.MAX_VALUE;

	private int scanned;

	private int depth;

	private boolean opened;

	private boolean quoted;

	public static boolean opensObject(String piece) {
		return piece.stripLeading().startsWith("{");
	}

	void append(String piece) {
		if (!this.text.isEmpty() && opensObject(piece)) {
			if (isPlaceholder()) {
				replace("");
			}
			else if (piece.length() >= this.text.length() - this.restart
					&& piece.startsWith(this.text.substring(this.restart))) {
				this.restart = this.text.length();
				this.doubt = Math.min(this.doubt, this.restart);
			}
		}
		this.text.append(piece);
	}

	void replace(String whole) {
		this.text.replace(0, this.text.length(), whole);
		this.restart = 0;
		this.doubt = Integer.MAX_VALUE;
		this.scanned = 0;
		this.depth = 0;
		this.opened = false;
		this.quoted = false;
	}

	public boolean isEmpty() {
		return this.text.isEmpty();
	}

	/** Return whether the text says "no arguments", which real ones may yet replace. */
	public boolean isPlaceholder() {
		return isPlaceholder(this.text);
	}

	static boolean isPlaceholder(CharSequence text) {
		return text.length() <= MAX_PLACEHOLDER && PLACEHOLDER.matcher(text).matches();
	}

	/** Return whether a piece is these same arguments once more, however it is spaced. */
	public boolean isRepeatedBy(String piece) {
		return opensObject(piece) && isWhole()
				&& (piece.contentEquals(this.text) || areEqual(Json.parse(piece), Json.parse(meant())));
	}

	private static boolean areEqual(JsonNode first, JsonNode second) {
		return first.isObject() && first.equals(second);
	}

	/** Return whether every brace is closed. A long text is scanned only once. */
	public boolean isWhole() {
		scanAll();
		return this.opened && this.depth == 0;
	}

	private void scanAll() {
		while (this.scanned < this.text.length()) {
			scan();
		}
	}

	private void scan() {
		char next = this.text.charAt(this.scanned++);
		if (next == '"') {
			this.quoted = !this.quoted;
		}
		else if (this.quoted) {
			this.scanned += (next == '\\') ? 1 : 0;
		}
		else if (next == '{' || next == '}') {
			this.opened = true;
			this.depth += (next == '{') ? 1 : -1;
			this.doubt = (this.depth == 0) ? Math.min(this.doubt, this.scanned) : this.doubt;
		}
	}

	/** Return the text from a position on, as far as no later piece can change it. */
	String certainFrom(int start) {
		if (start == 0) {
			Matcher placeholder = PLACEHOLDER.matcher(this.text);
			if (placeholder.region(0, Math.min(this.text.length(), MAX_PLACEHOLDER)).lookingAt()
					|| placeholder.hitEnd()) {
				return "";
			}
		}
		scanAll();
		int end = Math.min(this.doubt, this.text.length());
		return (start < end) ? this.text.substring(start, end) : "";
	}

	/** Return the arguments that were meant, or else the text as it came. */
	String meant() {
		String all = toString();
		if ((this.restart == 0 && !SEAM.matcher(all).find()) || Json.parse(all).isObject()) {
			return all;
		}
		String last = all.substring(this.restart);
		return Json.parse(last).isObject() ? last : soleObject(all);
	}

	private static String soleObject(String all) {
		ArgumentText objects = new ArgumentText();
		objects.replace(all);
		String sole = "{}";
		JsonNode value = Json.object();
		int start = 0;
		while (objects.scanned < all.length()) {
			objects.scan();
			if (objects.opened && objects.depth == 0) {
				String next = all.substring(start, objects.scanned).strip();
				JsonNode parsed = Json.parse(next);
				if (!parsed.isObject() || !(value.isEmpty() || parsed.isEmpty() || parsed.equals(value))) {
					return all;
				}
				sole = value.isEmpty() ? next : sole;
				value = value.isEmpty() ? parsed : value;
				start = objects.scanned;
				objects.opened = false;
			}
		}
		return all.substring(start).isBlank() ? sole : all;
	}

	@Override
	public String toString() {
		return this.text.toString();
	}

}
