package dev.toolcall.benchmark.harness;

import java.util.Locale;

/** What a soak counts, and must have seen at least once. */
public enum SoakPart {

	/** A run got its answer from the model that speaks Chat Completions. */
	CHAT_COMPLETIONS,

	/** The same, for Responses. */
	RESPONSES,

	/** The same, for Anthropic's protocol. */
	ANTHROPIC,

	/** A run got its answer from one model after another had failed. */
	FALLBACK,

	/** A run got its answer after a prompt had been refused as too long. */
	FITTING,

	/** A run got its answer, for which the model had to be sent its files. */
	FILES,

	/** A run of the application's own code got its answer. */
	RUN_ANSWERED,

	/** It failed as its fault demands. */
	RUN_FAILED,

	/** Its subscriber cancelled it. */
	RUN_CANCELLED,

	/** A post to the chat endpoint got its answer. */
	CHAT_ANSWERED,

	/** It failed as its fault demands. */
	CHAT_FAILED,

	/** Its client hung up. */
	CHAT_CANCELLED,

	/** A call to the MCP server got its result. */
	MCP_ANSWERED,

	/** It got its result in a stream. */
	MCP_STREAMED,

	/** Its client hung up. */
	MCP_CANCELLED;

	@Override
	public String toString() {
		return name().toLowerCase(Locale.ROOT).replace('_', '-');
	}

}
