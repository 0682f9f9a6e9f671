package dev.toolcall.mcp.client;

import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.BiFunction;
import java.util.regex.Pattern;

import dev.toolcall.mcp.wire.JsonRpc;
import dev.toolcall.tool.ToolDefinitionException;
import dev.toolcall.tool.ToolFunction;
import io.modelcontextprotocol.json.jackson3.JacksonMcpJsonMapper;
import io.modelcontextprotocol.modern.McpSchema;
import io.modelcontextprotocol.modern.ToolParamHeaderAnnotations;
import org.apache.commons.logging.Log;
import org.apache.commons.logging.LogFactory;
import reactor.core.publisher.Mono;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.JsonNodeFactory;
import tools.jackson.databind.node.ObjectNode;

import org.springframework.util.DigestUtils;

/**
 * Turns one server's list into tools. A server's hints, such as {@code readOnlyHint}, are
 * not read: only the application may switch a safeguard off.
 */
final class McpTools {

	private static final Log logger = LogFactory.getLog(RemoteServer.class);

	private static final Pattern REFUSED = Pattern.compile("[^A-Za-z0-9_-]");

	private static final int MAX_NAME_LENGTH = 64;

	private static final int DIGEST_LENGTH = 8;

	private final McpServerSettings server;

	private final BiFunction<JsonNode, JsonNode, Mono<Object>> caller;

	private List<JsonNode> lastList = List.of();

	private List<ToolFunction> lastTools = List.of();

	/** Whether calls repeat marked arguments in headers. */
	private boolean mirrored;

	McpTools(McpServerSettings server, BiFunction<JsonNode, JsonNode, Mono<Object>> caller) {
		this.server = server;
		this.caller = caller;
	}

	/** Return the tools: the same instances if the list is the same as last time. */
	List<ToolFunction> adapt(List<JsonNode> list, boolean mirrored) {
		if (!list.equals(this.lastList) || mirrored != this.mirrored) {
			this.mirrored = mirrored;
			this.lastTools = build(list);
			this.lastList = list;
		}
		return this.lastTools;
	}

	private List<ToolFunction> build(List<JsonNode> list) {
		Map<String, JsonNode> listed = new LinkedHashMap<>();
		list.forEach((tool) -> listed.putIfAbsent(tool.path("name").asString(""), tool));
		listed.remove("");
		Map<String, Integer> uses = new HashMap<>();
		listed.keySet().forEach((own) -> uses.merge(plainName(own), 1, Integer::sum));
		Set<String> allowed = this.server.allowedTools();
		Set<String> unmatched = new TreeSet<>((allowed != null) ? allowed : Set.of());
		List<ToolFunction> tools = new ArrayList<>();
		listed.forEach((own, tool) -> {
			String name = name(own, uses.getOrDefault(plainName(own), 0) > 1);
			if (allowed == null || allowed.contains(own)) {
				unmatched.remove(own);
				add(name, own, tool, tools);
			}
		});
		if (!unmatched.isEmpty()) {
			warn("has none of these allowed-tools: " + unmatched + ". Use its own names: " + listed.keySet());
		}
		return List.copyOf(tools);
	}

	private void add(String name, String own, JsonNode tool, List<ToolFunction> tools) {
		String schema = schema(tool.path("inputSchema"));
		List<String> badMarks = (this.mirrored && schema.contains(ToolParamHeaderAnnotations.KEYWORD))
				? badMarks(own, schema) : List.of();
		if (!badMarks.isEmpty()) {
			warn("has a tool that is left out, since no call to it can be sent. Tool '" + name + "': " + badMarks);
			return;
		}
		try {
			tools.add(ToolFunction.builder(name)
				.description(tool.path("description").asString(tool.path("title").asString("")))
				.schema(schema)
				.group(this.server.name())
				.untrusted(this.server.untrusted())
				.source("MCP server '" + this.server.name() + "'")
				.handler((arguments, context) -> this.caller.apply(tool, arguments))
				.build());
		}
		catch (ToolDefinitionException ex) {
			warn("has a tool that is left out, since its arguments cannot be checked. " + ex.getMessage());
		}
	}

	private static List<String> badMarks(String own, String schema) {
		return ToolParamHeaderAnnotations
			.parse(McpSchema.Tool.builder(own, new JacksonMcpJsonMapper(JsonRpc.MAPPER), schema).build())
			.invalid()
			.stream()
			.map(ToolParamHeaderAnnotations.InvalidAnnotation::describe)
			.toList();
	}

	/** Servers leave out what goes without saying, and some providers insist on it. */
	private static String schema(JsonNode declared) {
		ObjectNode schema = (declared instanceof ObjectNode object) ? object.deepCopy()
				: JsonNodeFactory.instance.objectNode();
		schema.putIfAbsent("properties", schema.objectNode());
		return schema.toString();
	}

	private String plainName(String own) {
		return REFUSED.matcher(this.server.name() + "_" + own).replaceAll("_");
	}

	/** A name that had to change, and is too long or not unique, ends in a digest. */
	private String name(String own, boolean shared) {
		String name = plainName(own);
		if (name.length() <= MAX_NAME_LENGTH && !(shared && REFUSED.matcher(own).find())) {
			return name;
		}
		String digest = DigestUtils.md5DigestAsHex((this.server.name() + "_" + own).getBytes(StandardCharsets.UTF_8));
		return name.substring(0, Math.min(name.length(), MAX_NAME_LENGTH - DIGEST_LENGTH - 1)) + "_"
				+ digest.substring(0, DIGEST_LENGTH);
	}

	private void warn(String problem) {
		logger.warn(this.server + " " + LogText.of(problem));
	}

}
