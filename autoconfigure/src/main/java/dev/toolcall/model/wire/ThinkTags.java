package dev.toolcall.model.wire;

import java.util.Map;
import java.util.function.Consumer;

/**
 * Parts a reply's text from the reasoning that leads it in tags, as it comes from a
 * server that has no parser for them. A piece may end anywhere, so what could be the
 * start of a tag is held back until the next one.
 */
final class ThinkTags {

	private static final Map<String, String> TAGS = Map.of("<think>", "</think>", "[THINK]", "[/THINK]");

	private final Consumer<String> text;

	private final Consumer<String> reasoning;

	private final StringBuilder blank = new StringBuilder(0);

	private Place place = Place.START;

	private String held = "";

	private String closing = "";

	ThinkTags(Consumer<String> text, Consumer<String> reasoning) {
		this.text = text;
		this.reasoning = reasoning;
	}

	void add(String piece) {
		switch (this.place) {
			case START -> start(this.held.isEmpty() ? piece : this.held + piece);
			case INSIDE -> inside(this.held + piece);
			case AFTER -> after(piece);
			case TEXT -> this.text.accept(piece);
		}
	}

	private void start(String piece) {
		String rest = piece.stripLeading();
		this.blank.append(piece, 0, piece.length() - rest.length());
		this.held = rest;
		for (String opening : TAGS.keySet()) {
			if (rest.startsWith(opening)) {
				this.place = Place.INSIDE;
				this.closing = TAGS.getOrDefault(opening, "");
				inside(rest.substring(opening.length()));
				return;
			}
			if (opening.startsWith(rest)) {
				return;
			}
		}
		end();
	}

	private void inside(String piece) {
		int end = piece.indexOf(this.closing);
		int certain = (end >= 0) ? end : Math.max(0, piece.length() - this.closing.length() + 1);
		while (end < 0 && !this.closing.startsWith(piece.substring(certain))) {
			certain++;
		}
		this.reasoning.accept(piece.substring(0, certain));
		this.held = (end >= 0) ? "" : piece.substring(certain);
		if (end >= 0) {
			this.place = Place.AFTER;
			after(piece.substring(end + this.closing.length()));
		}
	}

	private void after(String piece) {
		String rest = piece.stripLeading();
		if (!rest.isEmpty()) {
			this.place = Place.TEXT;
			this.text.accept(rest);
		}
	}

	/** Give up what is held back, since it is no tag. */
	void end() {
		if (this.place == Place.START) {
			this.text.accept(this.blank.isEmpty() ? this.held : this.blank + this.held);
		}
		else if (this.place == Place.INSIDE) {
			this.reasoning.accept(this.held);
		}
		this.place = Place.TEXT;
	}

	private enum Place {

		START, INSIDE, AFTER, TEXT

	}

}
