package dev.toolcall.mcp.wire;

import java.util.List;
import java.util.Objects;

import dev.toolcall.Internal;
import tools.jackson.databind.node.ObjectNode;

/**
 * The protocol's names. It has two eras: the stateless revision, and the earlier ones
 * that begin with a handshake.
 */
@Internal
public final class Mcp {

	/** The revision in which each request stands alone. */
	public static final String STATELESS = "2026-07-28";

	/** The revisions that begin with {@code initialize}, the newest first. */
	public static final List<String> EARLIER = List.of("2025-11-25", "2025-06-18", "2025-03-26", "2024-11-05");

	public static final String DISCOVER = "server/discover";

	public static final String INITIALIZE = "initialize";

	public static final String PING = "ping";

	public static final String LIST_TOOLS = "tools/list";

	public static final String CALL_TOOL = "tools/call";

	public static final String ELICIT = "elicitation/create";

	public static final String COMPLETE = "complete";

	public static final String INPUT_REQUIRED = "input_required";

	public static final String META_VERSION = "io.modelcontextprotocol/protocolVersion";

	public static final String META_CAPABILITIES = "io.modelcontextprotocol/clientCapabilities";

	public static final String META_CLIENT = "io.modelcontextprotocol/clientInfo";

	public static final String META_SERVER = "io.modelcontextprotocol/serverInfo";

	private Mcp() {
	}

	/** Return how this library introduces itself, under some name. */
	public static ObjectNode implementation(String name) {
		String version = Mcp.class.getPackage().getImplementationVersion();
		return JsonRpc.object().put("name", name).put("version", Objects.requireNonNullElse(version, "unknown"));
	}

}
