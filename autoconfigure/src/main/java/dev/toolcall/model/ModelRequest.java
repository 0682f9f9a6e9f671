package dev.toolcall.model;

import java.util.List;
import java.util.Map;

import dev.toolcall.Internal;
import org.jspecify.annotations.Nullable;

/**
 * One request to a model.
 *
 * @param messages the system prompt, if any, then the history. Each assistant message
 * with calls is followed by one result for each call, in the calls' order.
 * @param tools the tools on offer, in a stable order
 * @param toolChoice whether the model must call a tool
 * @param model the model to ask, or {@code null} for the configured one
 * @param options fields for the request body, which take precedence over configured ones
 * @param stream whether to ask for the reply in pieces
 */
public record ModelRequest(List<Message> messages, List<ToolDefinition> tools, ToolChoice toolChoice,
		@Nullable String model, Map<String, Object> options, boolean stream) {

	/** Return this request with other messages. */
	@Internal
	public ModelRequest withMessages(List<Message> others) {
		return new ModelRequest(others, this.tools, this.toolChoice, this.model, this.options, this.stream);
	}

}
