package dev.toolcall.chat;

import dev.toolcall.history.History;
import dev.toolcall.history.OpenConversation;
import dev.toolcall.model.ChatModel;
import dev.toolcall.tool.ToolRunner;

/**
 * What the steps of one run share.
 *
 * @param engine the orchestrator
 * @param spec the request, as it holds for this run
 * @param goal what the run is after
 * @param stream whether its events hold deltas
 * @param conversation the conversation, which is open
 * @param progress what the run has done so far
 * @param model the model that it asks, with any fallbacks
 */
record RunState(Engine engine, Spec spec, Goal goal, boolean stream, OpenConversation conversation, Progress progress,
		ChatModel model) {

	RunState(Engine engine, Spec spec, Goal goal, boolean stream, OpenConversation conversation, Progress progress) {
		this(engine, spec, goal, stream, conversation, progress, engine.model(spec));
	}

	History history() {
		return this.conversation.history();
	}

	ToolRunner runner() {
		return this.engine.runner();
	}

	RunState under(Spec other) {
		return new RunState(this.engine, other, this.goal, this.stream, this.conversation, this.progress);
	}

}
