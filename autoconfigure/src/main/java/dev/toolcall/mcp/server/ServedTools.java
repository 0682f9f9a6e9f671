package dev.toolcall.mcp.server;

import java.util.List;

import dev.toolcall.mcp.wire.JsonRpc;
import dev.toolcall.mcp.wire.MirroredHeaders;
import dev.toolcall.tool.ToolCatalog;
import dev.toolcall.tool.ToolFunction;
import dev.toolcall.tool.ToolRegistry;
import reactor.core.publisher.Mono;
import tools.jackson.databind.node.ObjectNode;

import org.springframework.util.StringUtils;

/**
 * The tools that are named for serving, as far as the filters leave them to a caller.
 */
final class ServedTools {

	private final List<String> names;

	private final ToolRegistry registry;

	ServedTools(List<String> names, ToolRegistry registry) {
		this.names = names;
		this.registry = registry;
	}

	Mono<ObjectNode> list() {
		return offered().map((tools) -> {
			ObjectNode result = JsonRpc.object();
			result.putArray("tools").addAll(tools.tools().stream().map(ServedTools::describe).toList());
			return result;
		});
	}

	/** Return the call that a request makes. A hidden tool is an unknown one. */
	Mono<ServedCall> find(ClientMessage request) {
		String name = request.params().path("name").asString("");
		String arguments = request.argumentsText();
		return offered().map((tools) -> {
			ToolFunction tool = tools.find(name);
			if (tool == null) {
				throw RpcException.invalidParams("Unknown tool: " + StringUtils.truncate(name));
			}
			MirroredHeaders.ofArguments(tool.definition().parameters(), request.params().path("arguments"))
				.forEach(request::checkHeader);
			return new ServedCall(this.registry.runner(), tool, arguments);
		});
	}

	private Mono<ToolCatalog> offered() {
		return this.registry.ready().then(this.registry.runner().threads().offload(Mono.fromSupplier(() -> {
			ToolCatalog offered = this.registry.offered();
			return new ToolCatalog(this.names.stream().flatMap((name) -> offered.select(name).stream()).toList());
		})));
	}

	private static ObjectNode describe(ToolFunction tool) {
		ObjectNode schema = (ObjectNode) tool.definition().parameters();
		ObjectNode described = JsonRpc.object()
			.put("name", tool.name())
			.put("description", tool.definition().description())
			// Clients refuse a whole list over one schema that does not say so.
			.set("inputSchema", schema.put("type", "object"));
		described.putObject("annotations")
			.put("readOnlyHint", tool.readOnly())
			.put("idempotentHint", tool.idempotent());
		return described;
	}

}
