package dev.toolcall.observation;

import dev.toolcall.tool.ToolError;
import dev.toolcall.tool.ToolInvocation;
import dev.toolcall.tool.ToolResult;
import io.micrometer.observation.Observation;

/**
 * The observation of one tool call, its retries included.
 */
final class ToolOperation extends Operation<ToolResult> {

	ToolOperation(ToolInvocation invocation, String name, boolean includeContent) {
		super(new Observation.Context(), includeContent);
		title("execute_tool", name);
		tag(Attributes.TOOL_NAME, name);
		tag(Attributes.TOOL_TYPE, "function");
		attribute(Attributes.CALL_ID, invocation.call().id());
		attribute(Attributes.CONVERSATION, invocation.context().conversationId());
		if (includeContent) {
			content(Attributes.CALL_ARGUMENTS, Texts.content(invocation.call().arguments()));
		}
	}

	@Override
	String name() {
		return "gen_ai.execute_tool.duration";
	}

	@Override
	boolean isOutcome(ToolResult result) {
		return true;
	}

	@Override
	void describe(ToolResult result) {
		ToolError error = result.error();
		if (error != null) {
			fail(Texts.lower(error.type()), error.message());
		}
		else if (includesContent()) {
			content(Attributes.CALL_RESULT, Texts.content(result.content()));
		}
	}

}
