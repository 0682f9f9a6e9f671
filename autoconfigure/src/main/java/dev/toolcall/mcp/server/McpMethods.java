package dev.toolcall.mcp.server;

import java.util.List;

import dev.toolcall.conversation.Identity;
import dev.toolcall.mcp.wire.JsonRpc;
import dev.toolcall.mcp.wire.Mcp;
import reactor.core.publisher.Mono;
import tools.jackson.databind.node.ObjectNode;

import org.springframework.http.HttpStatus;

/**
 * The result of each method, in each era.
 */
final class McpMethods {

	private final ObjectNode serverInfo;

	private final ServedTools tools;

	private final Approvals approvals;

	McpMethods(String name, ServedTools tools, Approvals approvals) {
		this.serverInfo = Mcp.implementation(name);
		this.tools = tools;
		this.approvals = approvals;
	}

	Mono<ObjectNode> answer(ClientMessage request, Identity caller) {
		request.check();
		return request.isStateless() ? stateless(request, caller).map(this::sign) : earlier(request, caller);
	}

	private Mono<ObjectNode> earlier(ClientMessage request, Identity caller) {
		return switch (request.method()) {
			case Mcp.INITIALIZE -> Mono.just(initialize(request.params().path("protocolVersion").asString("")));
			case Mcp.PING -> Mono.just(JsonRpc.object());
			case Mcp.LIST_TOOLS -> this.tools.list();
			case Mcp.CALL_TOOL -> call(request, caller)
				.map((result) -> CallResults.forEarlierRevision(result, request.earlierRevision()));
			// To these clients a 404 would mean that their session has ended.
			default -> Mono.just(emptyList(request.method(), HttpStatus.OK));
		};
	}

	private Mono<ObjectNode> stateless(ClientMessage request, Identity caller) {
		return switch (request.method()) {
			case Mcp.DISCOVER -> Mono.just(uncached(discover()));
			case Mcp.LIST_TOOLS -> this.tools.list().map(McpMethods::uncached);
			case Mcp.CALL_TOOL -> call(request, caller);
			case "prompts/get", "resources/read" -> throw RpcException.invalidParams("This server has only tools.");
			default -> Mono.just(uncached(emptyList(request.method(), HttpStatus.NOT_FOUND)));
		};
	}

	private Mono<ObjectNode> call(ClientMessage request, Identity caller) {
		return this.tools.find(request).flatMap((call) -> this.approvals.run(call, request, caller));
	}

	private ObjectNode initialize(String wanted) {
		ObjectNode result = JsonRpc.object()
			.put("protocolVersion", Mcp.EARLIER.contains(wanted) ? wanted : Mcp.EARLIER.get(0))
			.set("serverInfo", this.serverInfo);
		result.putObject("capabilities").putObject("tools");
		return result;
	}

	private static ObjectNode discover() {
		ObjectNode result = JsonRpc.object();
		result.putArray("supportedVersions").add(Mcp.STATELESS);
		List.of("tools", "prompts", "resources").forEach(result.putObject("capabilities")::putObject);
		return result;
	}

	/** Some clients ask every server for these lists. Any other method is unknown. */
	private static ObjectNode emptyList(String method, HttpStatus ifUnknown) {
		ObjectNode result = JsonRpc.object();
		result.putArray(switch (method) {
			case "prompts/list" -> "prompts";
			case "resources/list" -> "resources";
			case "resources/templates/list" -> "resourceTemplates";
			default -> throw new RpcException(ifUnknown, JsonRpc.METHOD_NOT_FOUND, "Method not found");
		});
		return result;
	}

	/** A list is its caller's own, and can change at any time. */
	private static ObjectNode uncached(ObjectNode result) {
		return result.put("ttlMs", 0).put("cacheScope", "private");
	}

	private ObjectNode sign(ObjectNode result) {
		result.putObject("_meta").set(Mcp.META_SERVER, this.serverInfo);
		return result.has("resultType") ? result : result.put("resultType", Mcp.COMPLETE);
	}

}
