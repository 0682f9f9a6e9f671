package dev.toolcall.benchmark.mock;

import java.util.ArrayList;
import java.util.List;
import java.util.Set;

import dev.toolcall.benchmark.harness.Call;
import dev.toolcall.benchmark.harness.Script;
import tools.jackson.databind.JsonNode;

/** What a request says, in any of the three protocols. */
final class Request {

	private static final Set<String> FILE_TYPES = Set.of("image_url", "file", "input_image", "input_file", "image",
			"document");

	private final int tools;

	private final boolean stream;

	private final List<String> results = new ArrayList<>();

	private int texts;

	private int history;

	private int files;

	/** Anthropic takes no id twice, so a later run's calls get new ones. */
	private boolean idsReused;

	private String question = "";

	Request(JsonNode body) {
		this.tools = body.path("tools").size();
		this.stream = body.path("stream").asBoolean(false);
		body.path(body.has("input") ? "input" : "messages").forEach(this::read);
	}

	private void read(JsonNode part) {
		if (part.has("tool_call_id") || part.has("tool_use_id") || part.has("output")) {
			this.results.add(part.toString());
		}
		else if (part.isString()) {
			text(part.asString());
		}
		else if (part.isArray()) {
			part.forEach(this::read);
		}
		else if (FILE_TYPES.contains(part.path("type").asString(""))) {
			this.files++;
		}
		else if (part.isObject()) {
			read(part.path(part.has("text") ? "text" : "content"));
		}
	}

	private void text(String text) {
		if (text.startsWith(Script.PREFIX)) {
			this.question = text;
			this.history = this.texts;
			this.idsReused |= !this.results.isEmpty();
			this.results.clear();
		}
		this.texts++;
	}

	Script script() {
		return Script.parse(this.question);
	}

	int history() {
		return this.history;
	}

	boolean stream() {
		return this.stream;
	}

	/**
	 * Checks that the request holds all that the script says.
	 * @return the number of replies so far
	 */
	int verify(Script script) {
		check(this.tools == script.tools(), this.tools + " tools are on offer");
		check(this.history >= script.history(), this.history + " earlier messages came");
		check(this.files >= script.files(), this.files + " files came");
		int turn = 0;
		int position = 0;
		for (List<Call> calls : script.calls()) {
			if (position + calls.size() > this.results.size()) {
				break;
			}
			for (Call call : calls) {
				String result = this.results.get(position++);
				check((this.idsReused || result.contains(call.id())) && result.contains(call.proof()),
						call.id() + " has the result " + result);
			}
			turn++;
		}
		check(position == this.results.size(), this.results.size() + " results came");
		return turn;
	}

	private void check(boolean holds, String finding) {
		if (!holds) {
			throw new IllegalArgumentException(finding + ", against " + this.question);
		}
	}

}
