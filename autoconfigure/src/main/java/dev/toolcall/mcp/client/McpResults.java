package dev.toolcall.mcp.client;

import java.util.ArrayList;
import java.util.Base64;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;

import dev.toolcall.mcp.wire.JsonRpc;
import dev.toolcall.model.Media;
import dev.toolcall.model.MediaKind;
import dev.toolcall.result.MixedContent;
import dev.toolcall.tool.ToolException;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.JsonNode;

/**
 * Turns a server's result into a tool's value: its structured content if that says it
 * all, and otherwise text, with any files in their places.
 */
final class McpResults {

	private McpResults() {
	}

	static Object read(JsonNode result) {
		JsonNode content = result.path("content");
		JsonNode structured = result.path("structuredContent");
		List<String> parts = new ArrayList<>();
		content.forEach((block) -> parts.add(text(block)));
		boolean failed = result.path("isError").asBoolean(false);
		if (result.hasNonNull("structuredContent")) {
			// Most servers send the same thing in both
			// forms, and the model pays for each.
			List<JsonNode> parsed = parts.stream().map(JsonRpc::parse).toList();
			if (!failed && parsed.stream().allMatch(structured::equals)) {
				return structured;
			}
			if (!parsed.contains(structured) && !onlyWraps(structured, content, parts, parsed)) {
				parts.add(structured.toString());
			}
		}
		String text = String.join("\n", parts);
		if (failed) {
			throw new ToolException(text.isBlank() ? "The tool failed, and its server gave no reason." : text);
		}
		List<Object> mixed = new ArrayList<>(parts);
		for (int i = 0; i < content.size(); i++) {
			Media file = file(content.path(i));
			if (file != null) {
				mixed.set(i, file);
			}
		}
		return mixed.equals(parts) ? text : new MixedContent(mixed);
	}

	/** Return a block's file, if it is one that a model can take. */
	private static @Nullable Media file(JsonNode block) {
		JsonNode holder = block.path("resource").isObject() ? block.get("resource") : block;
		JsonNode data = holder.path(holder.has("blob") ? "blob" : "data");
		if (!data.isString()) {
			return null;
		}
		try {
			Media file = Media.of(Base64.getMimeDecoder().decode(data.asString()),
					holder.path("mimeType").asString(""));
			return (file.kind() != MediaKind.OTHER) ? file.named(holder.path("uri").asString("")) : null;
		}
		catch (IllegalArgumentException ex) {
			return null;
		}
	}

	/** Whether this is only the content again, as in <code>{"result": "text"}</code>. */
	private static boolean onlyWraps(JsonNode structured, JsonNode content, List<String> parts, List<JsonNode> parsed) {
		if (structured.size() != 1) {
			return false;
		}
		JsonNode inner = structured.iterator().next();
		return inner.equals(content) || parsed.contains(inner)
				|| (inner.isString() && parts.contains(inner.asString()));
	}

	private static String text(JsonNode block) {
		String type = block.path("type").asString("unknown");
		JsonNode resource = block.path("resource");
		if ("text".equals(type)) {
			return block.path("text").asString("");
		}
		if ("resource_link".equals(type)) {
			return "[Link to a resource: " + details(block, "uri", "name", "mimeType", "description") + "]";
		}
		if (resource.hasNonNull("text")) {
			return "[Resource: " + details(resource, "uri") + "]\n" + resource.path("text").asString("");
		}
		String details = details(resource.isObject() ? resource : block, "mimeType", "uri");
		return "[Content of type '" + type + "'" + (details.isEmpty() ? "" : " (" + details + ")")
				+ " was left out: it cannot be passed on.]";
	}

	private static String details(JsonNode node, String... names) {
		return Stream.of(names)
			.map((name) -> node.path(name).asString(""))
			.filter((value) -> !value.isBlank())
			.collect(Collectors.joining(", "));
	}

}
