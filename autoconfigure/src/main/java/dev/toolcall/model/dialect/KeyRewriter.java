package dev.toolcall.model.dialect;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.function.BiFunction;

import dev.toolcall.model.wire.Json;

/**
 * Renames the keys in one call's arguments, whole or piece by piece. It works on the text
 * and parses no value, so that numbers and mistakes stay exactly as the model wrote them.
 */
final class KeyRewriter {

	private final BiFunction<Aliases.Place, String, String> rename;

	private final Deque<Container> open = new ArrayDeque<>();

	/** The start of a string that may have to change, held back until it is whole. */
	private final StringBuilder held = new StringBuilder();

	/** The place of the value that comes next. */
	private Aliases.Place place;

	private boolean keyIsDue;

	private boolean quoted;

	private boolean escaped;

	KeyRewriter(Aliases.Place place, BiFunction<Aliases.Place, String, String> rename) {
		this.place = place;
		this.rename = rename;
	}

	String whole(String text) {
		return piece(text) + this.held;
	}

	/** Return as much of the text as is settled, once this piece is added. */
	String piece(String text) {
		StringBuilder out = new StringBuilder(text.length());
		for (int i = 0; i < text.length(); i++) {
			if (this.quoted) {
				withinString(text.charAt(i), out);
			}
			else {
				betweenStrings(text.charAt(i), out);
			}
		}
		return out.toString();
	}

	private void betweenStrings(char next, StringBuilder out) {
		this.quoted = next == '"';
		((this.quoted && (this.keyIsDue || this.place.takesNoText())) ? this.held : out).append(next);
		if (next == '{' || next == '[') {
			this.open.push(new Container((next == '{') ? this.place : this.place.item(), next == '{'));
		}
		else if (next == '}' || next == ']') {
			this.open.poll();
			this.keyIsDue = false;
		}
		Container container = this.open.peek();
		if (container != null && (next == '{' || next == '[' || next == ',')) {
			this.place = container.place();
			this.keyIsDue = container.keyed();
		}
	}

	private void withinString(char next, StringBuilder out) {
		(this.held.isEmpty() ? out : this.held).append(next);
		this.quoted = this.escaped || next != '"';
		this.escaped = !this.escaped && next == '\\';
		if (!this.quoted && !this.held.isEmpty()) {
			String text = Json.parse(this.held.toString()).asString("");
			String changed = this.keyIsDue ? key(text) : new KeyRewriter(this.place, this.rename).whole(text);
			out.append(changed.equals(text) ? this.held : Json.write(Json.string(changed)));
			this.held.setLength(0);
		}
	}

	private String key(String key) {
		Aliases.Place owner = this.place;
		this.place = owner.member(key);
		this.keyIsDue = false;
		return this.rename.apply(owner, key);
	}

	/**
	 * An object or a list that has not ended.
	 *
	 * @param place the object's own place, or that of the list's items
	 * @param keyed whether it is an object
	 */
	private record Container(Aliases.Place place, boolean keyed) {
	}

}
