package dev.toolcall.sample.standin;

import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;

import tools.jackson.databind.JsonNode;
import tools.jackson.databind.json.JsonMapper;
import tools.jackson.databind.node.MissingNode;

/**
 * What a request tells the stand-in. It knows nothing else.
 */
final class Prompt {

	private final Set<String> offered = new HashSet<>();

	/** The results since the last question, by tool. */
	private final Map<String, JsonNode> results = new HashMap<>();

	private final String forcedTool;

	private String question = "";

	private boolean photo;

	Prompt(JsonNode request) {
		request.path("tools").forEach((tool) -> this.offered.add(tool.at("/function/name").asString()));
		this.forcedTool = request.at("/tool_choice/function/name").asString("");
		Map<String, String> namesByCallId = new HashMap<>();
		for (JsonNode message : request.path("messages")) {
			String content = message.path("content").asString("");
			switch (message.path("role").asString()) {
				case "user" -> {
					JsonNode parts = message.path("content");
					this.question = parts.isArray() ? String.join(" ", parts.findValuesAsString("text")) : content;
					this.photo = parts.findValue("image_url") != null;
					this.results.clear();
				}
				case "tool" -> this.results.put(namesByCallId.getOrDefault(message.path("tool_call_id").asString(), ""),
						content.matches("(?s)[\\[{].*") ? JsonMapper.shared().readTree(content)
								: MissingNode.getInstance());
				default -> message.path("tool_calls")
					.forEach((call) -> namesByCallId.put(call.path("id").asString(),
							call.at("/function/name").asString()));
			}
		}
	}

	String question() {
		return this.question;
	}

	/** Return whether a photo came with the question. */
	boolean hasPhoto() {
		return this.photo;
	}

	/** Return the tool that must be called, or an empty string. */
	String forcedTool() {
		return this.forcedTool;
	}

	boolean offers(String tool) {
		return this.offered.contains(tool);
	}

	/** Return what a tool has returned since the question, or a missing node. */
	JsonNode result(String tool) {
		return this.results.getOrDefault(tool, MissingNode.getInstance());
	}

	/**
	 * Return the error of a call that has failed since the question, or a missing node.
	 */
	JsonNode error() {
		return this.results.values()
			.stream()
			.filter((result) -> result.has("error"))
			.findFirst()
			.orElse(MissingNode.getInstance());
	}

}
