package dev.toolcall.bridge;

import java.util.List;
import java.util.function.Function;
import java.util.stream.Collectors;

import dev.toolcall.model.StrictMode;
import dev.toolcall.model.ToolDefinition;
import dev.toolcall.model.dialect.SchemaDialect;
import dev.toolcall.model.openai.OpenAiTools;
import dev.toolcall.model.provider.Profiles;
import dev.toolcall.model.wire.Json;
import dev.toolcall.tool.ToolError;
import dev.toolcall.tool.ToolRegistry;
import dev.toolcall.tool.ToolResult;
import tools.jackson.databind.node.ArrayNode;
import tools.jackson.databind.node.ObjectNode;

import org.springframework.util.Assert;

/**
 * Offers a registry's tools to an application that keeps its own OpenAI client. All goes
 * in and out as JSON text, so any client will do. Immutable, and needs no application
 * context.
 */
public final class OpenAiBridge {

	private static final List<String> TOOL_FIELDS = List.of("tools", "tool_choice", "parallel_tool_calls", "functions",
			"function_call");

	/** The client's host is not known. */
	private static final SchemaDialect DIALECT = SchemaDialect.of(Profiles.OTHER);

	private static final Function<ToolDefinition, String> FUNCTION = OpenAiBridge::function;

	private final ToolRegistry registry;

	private final Function<ToolDefinition, String> chatTool;

	private final Function<ToolDefinition, String> responsesTool;

	/**
	 * Create a bridge whose tools are not strict.
	 * @param registry the tools
	 */
	public OpenAiBridge(ToolRegistry registry) {
		this(registry, StrictMode.FALSE);
	}

	/**
	 * Create a bridge.
	 * @param registry the tools
	 * @param strict which tools are strict; {@link StrictMode#AUTO} means all that can be
	 */
	public OpenAiBridge(ToolRegistry registry, StrictMode strict) {
		Assert.notNull(registry, "The registry must not be null");
		this.registry = registry;
		this.chatTool = (tool) -> Json.write(OpenAiTools.forChatCompletions(tool, strict, DIALECT));
		this.responsesTool = (tool) -> Json.write(OpenAiTools.forResponses(tool, strict, DIALECT));
	}

	/** Return the caller's tools, as the {@code tools} list of Chat Completions. */
	public String toolsJson() {
		return list(this.chatTool);
	}

	/** Return the caller's tools, as the older {@code functions} list. */
	public String functionsJson() {
		return list(FUNCTION);
	}

	/** Return the caller's tools, as the {@code tools} list of Responses. */
	public String responsesToolsJson() {
		return list(this.responsesTool);
	}

	private static String function(ToolDefinition tool) {
		return Json.write(OpenAiTools.function(tool, StrictMode.FALSE, DIALECT));
	}

	private String list(Function<ToolDefinition, String> encoder) {
		return this.registry.offered()
			.definitions()
			.stream()
			.map((tool) -> tool.memo().get(tool, encoder))
			.collect(Collectors.joining(",", "[", "]"));
	}

	/**
	 * Put the caller's tools into a request, in place of any functions that it has. A
	 * request with {@code input} gets the Responses shape, and one with {@code functions}
	 * or {@code function_call} the older shape. With no tool to offer, all tool fields
	 * are taken out.
	 * @param requestJson the request's body
	 * @return the body to send
	 * @throws IllegalArgumentException if the text is not a JSON object
	 */
	public String fillRequest(String requestJson) {
		if (!(Json.parse(requestJson) instanceof ObjectNode request)) {
			throw new IllegalArgumentException("The request is not a JSON object. Pass the body that you would send.");
		}
		boolean older = request.hasNonNull("functions") || request.hasNonNull("function_call");
		ArrayNode tools = (ArrayNode) Json
			.parse(older ? functionsJson() : request.has("input") ? responsesToolsJson() : toolsJson());
		if (!older) {
			// The provider's own tools, such as web search, stay.
			request.path("tools")
				.valueStream()
				.filter((tool) -> !Json.text(tool, "type").equals("function"))
				.forEach(tools::add);
		}
		return Json
			.write(tools.isEmpty() ? request.remove(TOOL_FIELDS) : request.set(older ? "functions" : "tools", tools));
	}

	/**
	 * Run the calls in a reply, with all the checks of the loop, and wait for them. A
	 * call that needs approval is refused, as are all those of a reply that was cut off.
	 * @param replyJson a Chat Completions reply, or its choice, message or list of calls;
	 * or a Responses reply, or its output
	 * @return one result for each call, in their order; none if the model answered
	 * @throws IllegalArgumentException if the text is no such reply
	 */
	public List<ToolResult> execute(String replyJson) {
		ClientReply reply = ClientReply.parse(replyJson);
		if (reply.isWhole()) {
			return reply.calls().isEmpty() ? List.of() : this.registry.invokeAll(reply.calls());
		}
		return reply.calls()
			.stream()
			.map((call) -> this.registry.runner()
				.close(call, ToolError.Type.INVALID_JSON, "The reply was cut off, so this call was not run.",
						"Call the tool again, with shorter arguments."))
			.toList();
	}

	/**
	 * Write what to append to the next request's {@code messages} or {@code input}: the
	 * model's own message or items, and then each result in the shape that the reply asks
	 * for. Nothing is run.
	 * @param replyJson the reply that was given to {@link #execute}
	 * @param results what that returned
	 * @return a JSON list
	 * @throws IllegalArgumentException if the results are not those of the reply
	 */
	public String messagesJson(String replyJson, List<ToolResult> results) {
		return Json.write(ClientReply.parse(replyJson).followUp(results));
	}

}
