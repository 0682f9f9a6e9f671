package dev.toolcall.mcp.server;

import java.time.Instant;

import dev.toolcall.mcp.wire.JsonRpc;
import dev.toolcall.model.ToolCall;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.node.ObjectNode;

/**
 * A call that was put to a person, as far as it has come.
 *
 * @param id the state that the client was given
 * @param tool the tool's name
 * @param arguments the arguments, as the client wrote them
 * @param expires when it can no longer be approved
 * @param started whether its tool has been started
 * @param result what the client was told in the end, or {@code null}
 */
record StoredCall(String id, String tool, String arguments, Instant expires, boolean started,
		@Nullable ObjectNode result) {

	boolean isRepeatedBy(ToolCall call) {
		return this.tool.equals(call.name()) && JsonRpc.parse(this.arguments).equals(JsonRpc.parse(call.arguments()));
	}

}
