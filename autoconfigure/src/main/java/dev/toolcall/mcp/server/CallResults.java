package dev.toolcall.mcp.server;

import java.nio.charset.StandardCharsets;
import java.util.stream.Stream;

import dev.toolcall.mcp.wire.JsonRpc;
import dev.toolcall.model.Media;
import dev.toolcall.model.MediaKind;
import dev.toolcall.tool.ResultFormat;
import dev.toolcall.tool.ToolFunction;
import dev.toolcall.tool.ToolResult;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ArrayNode;
import tools.jackson.databind.node.MissingNode;
import tools.jackson.databind.node.ObjectNode;

import org.springframework.web.util.UriUtils;

/**
 * Writes the result of a call: what a model would have been told, and no more.
 */
final class CallResults {

	/** In Base64. Files must not crowd conversations out of the store. */
	private static final int MOST_STORED_FILE_BYTES = 512 * 1024;

	private static final String FIRST_WITH_LINKS = "2025-06-18";

	private CallResults() {
	}

	static ObjectNode write(ToolResult result, ToolFunction tool) {
		ObjectNode written = JsonRpc.object().put("isError", !result.success());
		ArrayNode content = written.putArray("content");
		content.addObject().put("type", "text").put("text", result.content());
		result.media().forEach((file) -> content.add(block(file)));
		// A value that was cut or withheld must not leave by this door.
		boolean json = result.value() != null && !(result.value() instanceof CharSequence)
				&& tool.format() != ResultFormat.TEXT && result.content().equals(result.wholeText());
		JsonNode structured = json ? JsonRpc.parse(result.content()) : MissingNode.getInstance();
		return structured.isMissingNode() ? written : written.set("structuredContent", structured);
	}

	private static ObjectNode block(Media file) {
		ObjectNode block = JsonRpc.object();
		if (file.address() != null) {
			return block.put("type", "resource_link")
				.put("uri", file.address().toString())
				.put("name", file.name())
				.put("mimeType", file.type());
		}
		if (file.kind() == MediaKind.IMAGE || file.type().startsWith("audio/")) {
			return block.put("type", (file.kind() == MediaKind.IMAGE) ? "image" : "audio")
				.put("mimeType", file.type())
				.put("data", base64(file));
		}
		ObjectNode resource = JsonRpc.object()
			.put("uri", "attachment:" + UriUtils.encode(file.name(), StandardCharsets.UTF_8))
			.put("mimeType", file.type());
		return block.put("type", "resource")
			.set("resource", (file.kind() == MediaKind.TEXT) ? resource.put("text", file.text())
					: resource.put("blob", base64(file)));
	}

	private static String base64(Media file) {
		return new String(file.base64(), StandardCharsets.US_ASCII);
	}

	/**
	 * Return a result as it is stored for a repeat: with a note, if its files are large.
	 */
	static ObjectNode forRepeats(ObjectNode result) {
		long size = result.path("content")
			.valueStream()
			.flatMap((block) -> Stream.of("/data", "/resource/blob", "/resource/text").map(block::at))
			.mapToLong((file) -> file.asString("").length())
			.sum();
		if (size <= MOST_STORED_FILE_BYTES) {
			return result;
		}
		ObjectNode shorter = JsonRpc.object().setAll(result);
		shorter.putArray("content")
			.add(result.at("/content/0"))
			.addObject()
			.put("type", "text")
			.put("text", "[The files went with the first answer, and were too large to keep.]");
		return shorter;
	}

	/**
	 * The earlier revisions take only an object as structured content, and their first
	 * clients fail a whole result over a link.
	 */
	static ObjectNode forEarlierRevision(ObjectNode result, String revision) {
		for (JsonNode block : result.path("content")) {
			if (revision.compareTo(FIRST_WITH_LINKS) < 0 && block.path("type").asString().equals("resource_link")) {
				String address = block.path("uri").asString();
				((ObjectNode) block).removeAll().put("type", "text").put("text", address);
			}
		}
		return result.path("structuredContent").isObject() ? result : result.without("structuredContent");
	}

}
