package dev.toolcall.schema.json;

import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.stream.Collectors;

import dev.toolcall.Internal;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.JsonNode;

/**
 * The state of checking one text: where the check is, and the problems that it has found.
 */
@Internal
public final class Check {

	public static final int MAX_LISTED = 100;

	private static final int MAX_QUOTED = 80;

	private final List<Object> path = new ArrayList<>();

	private final List<String> problems = new ArrayList<>();

	private int count;

	private int values;

	/** Step into a property, given its name, or into an item, given its index. */
	public void enter(Object step) {
		this.path.add(step);
	}

	public void leave() {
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
	public int count() {
		return this.count;
	}

	/** Return null, which is how a shape refuses a value. */
	public @Nullable JsonNode refuse(String expected, JsonNode actual) {
		report("must be " + expected + ", but was " + quote(actual));
		return null;
	}

	public void report(String problem) {
		reportAt(List.of(), problem);
	}

	public void reportAt(List<?> steps, String problem) {
		if (this.count++ < MAX_LISTED) {
			StringBuilder where = new StringBuilder();
			this.path.forEach((step) -> append(where, step));
			steps.forEach((step) -> append(where, step));
			this.problems.add(where.isEmpty() ? problem : where + ": " + problem);
		}
	}

	/** Count problems that there is no room to list. */
	public void reportUnlisted(int problems) {
		this.count += problems;
	}

	public void throwIfRefused() {
		if (this.count > 0) {
			throw new BindingException("Invalid arguments. " + summary(), false);
		}
	}

	public String summary() {
		int unlisted = this.count - this.problems.size();
		String text = String.join("; ", this.problems) + ((unlisted > 0) ? "; and " + unlisted + " more problems" : "");
		return text.endsWith(".") ? text : text + ".";
	}

	public static String unknown(Collection<String> names) {
		return "is unknown (allowed here: " + (names.isEmpty() ? "nothing" : String.join(", ", names)) + ")";
	}

	public static String oneOf(List<JsonNode> choices) {
		return choices.stream()
			.map(JsonNode::toString)
			.collect(Collectors.joining(", ", (choices.size() > 1) ? "one of " : "", ""));
	}

	public static String quote(JsonNode value) {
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
