package dev.toolcall.benchmark.soak;

import java.time.Duration;
import java.util.Map;
import java.util.Random;

import dev.toolcall.benchmark.harness.Call;
import dev.toolcall.benchmark.harness.Fault;
import dev.toolcall.benchmark.harness.Script;
import dev.toolcall.benchmark.harness.SoakPart;
import dev.toolcall.benchmark.soak.Endpoints.Answer;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.json.JsonMapper;

/** Makes a script's first call, or a slow one, on the MCP server. */
record McpWay(Endpoints endpoints, Tally tally) implements WayIn {

	private static final String REVISION = "2026-07-28";

	private static final Map<String, Object> META = Map.of("io.modelcontextprotocol/protocolVersion", REVISION,
			"io.modelcontextprotocol/clientCapabilities", Map.of());

	@Override
	public void call(Script script, @Nullable Duration patience, Random random) {
		if (script.fault() == Fault.SILENCE || script.fault() == Fault.UNKNOWN_TOOL) {
			int millis = 200 + random.nextInt(200);
			call(script, patience, "linger", Map.of("millis", millis), "Waited " + millis);
		}
		else {
			Call call = script.calls().get(0).get(0);
			call(script, patience, call.name(), JsonMapper.shared().readTree(call.arguments()), call.proof());
		}
	}

	private void call(Script script, @Nullable Duration patience, String tool, Object arguments, String proof) {
		Answer answer = this.endpoints.send("POST", "/mcp",
				Map.of("MCP-Protocol-Version", REVISION, "Mcp-Method", "tools/call", "Mcp-Name", tool),
				Map.of("jsonrpc", "2.0", "id", 1, "method", "tools/call", "params",
						Map.of("name", tool, "arguments", arguments, "_meta", META)),
				patience);
		if (answer == null) {
			this.tally.add(patience != null, SoakPart.MCP_CANCELLED, script, "no end");
		}
		else {
			this.tally.add(answer.parts().toString().contains(proof),
					answer.streamed() ? SoakPart.MCP_STREAMED : SoakPart.MCP_ANSWERED, script, answer);
		}
	}

}
