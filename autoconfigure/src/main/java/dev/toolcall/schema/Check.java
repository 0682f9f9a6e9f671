package dev.toolcall.schema;

import java.util.ArrayList;
import java.util.List;

import org.jspecify.annotations.Nullable;
import tools.jackson.databind.JsonNode;

/**
 * The state of checking one text: where the check is, and the problems that it has found.
 */
final class Check {

	static final int MAX_LISTED = 100;

	private static final int MAX_QUOTED = 80;

	private final List<Object> path = new ArrayList<>();

	private final List<String> problems = new ArrayList<>();

	private int count;

	private int values;

	/** Step into a property, given its name, or into an item, given its index. */
	void enter(Object step) {
		this.path.add(step);
	}

	void leave() {
		this.path.remove(this.path.size() - 1);
	}

	int depth() {
		return this.path.size();
	}

	/** Return how many values have been parsed, with one more. */
	int countValue() {
		return ++this.values;
	}

	/** Return how many problems have been found. */
	int count() {
		return this.count;
	}

	@Nullable JsonNode at(Object step, Shape shape, JsonNode value) {
		enter(step);
		JsonNode accepted = shape.check(value, this);
		leave();
		return accepted;
	}

	/** Return null, which is how a shape refuses a value. */
	@Nullable JsonNode refuse(String expected, JsonNode actual) {
		report("must be " + expected + ", but was " + quote(actual));
		return null;
	}

	void report(String problem) {
		reportAt(List.of(), problem);
	}

	void reportAt(List<?> steps, String problem) {
		if (this.count++ < MAX_LISTED) {
			StringBuilder where = new StringBuilder();
			this.path.forEach((step) -> append(where, step));
			steps.forEach((step) -> append(where, step));
			this.problems.add(where.isEmpty() ? problem : where + ": " + problem);
		}
	}

	/** Count problems that there is no room to list. */
	void reportUnlisted(int problems) {
		this.count += problems;
	}

	void throwIfRefused() {
		if (this.count > 0) {
			throw new BindingException("Invalid arguments. " + summary(), false);
		}
	}

	String summary() {
		int unlisted = this.count - this.problems.size();
		String text = String.join("; ", this.problems) + ((unlisted > 0) ? "; and " + unlisted + " more problems" : "");
		return text.endsWith(".") ? text : text + ".";
	}

	static String quote(JsonNode value) {
		if (value.isContainer()) {
			return value.isArray() ? "an array of length " + value.size() : "an object";
		}
		return value.isString() ? '"' + shorten(value.stringValue()) + '"' : shorten(value.asString("null"));
	}

	private static void append(StringBuilder where, Object step) {
		if (step instanceof Integer) {
			where.append('[').append(step).append(']');
		}
		else {
			where.append(where.isEmpty() ? "" : ".").append(shorten(step.toString()));
		}
	}

	private static String shorten(String text) {
		if (text.length() <= MAX_QUOTED) {
			return text;
		}
		return text.substring(0, MAX_QUOTED - (Character.isLowSurrogate(text.charAt(MAX_QUOTED)) ? 1 : 0)) + "...";
	}

}
