package dev.toolcall.observation;

/**
 * The keys of spans and meters: those of OpenTelemetry's GenAI conventions, and some of
 * our own.
 */
final class Attributes {

	static final String OPERATION = "gen_ai.operation.name";

	static final String PROVIDER = "gen_ai.provider.name";

	static final String SERVER = "server.address";

	static final String ERROR_TYPE = "error.type";

	static final String CONVERSATION = "gen_ai.conversation.id";

	static final String REQUEST_MODEL = "gen_ai.request.model";

	static final String REQUEST_STREAM = "gen_ai.request.stream";

	static final String RESPONSE_ID = "gen_ai.response.id";

	static final String RESPONSE_MODEL = "gen_ai.response.model";

	static final String FINISH_REASONS = "gen_ai.response.finish_reasons";

	static final String INPUT_MESSAGES = "gen_ai.input.messages";

	static final String OUTPUT_MESSAGES = "gen_ai.output.messages";

	static final String INPUT_TOKENS = "gen_ai.usage.input_tokens";

	static final String OUTPUT_TOKENS = "gen_ai.usage.output_tokens";

	static final String CACHED_TOKENS = "gen_ai.usage.cache_read.input_tokens";

	static final String REASONING_TOKENS = "gen_ai.usage.reasoning.output_tokens";

	static final String TOKEN_TYPE = "gen_ai.token.type";

	static final String TOOL_NAME = "gen_ai.tool.name";

	static final String TOOL_TYPE = "gen_ai.tool.type";

	static final String CALL_ID = "gen_ai.tool.call.id";

	static final String CALL_ARGUMENTS = "gen_ai.tool.call.arguments";

	static final String CALL_RESULT = "gen_ai.tool.call.result";

	static final String RUN_STATUS = "toolcall.run.status";

	static final String LEFT_OUT = "toolcall.context.left_out";

	static final String SHORTENED = "toolcall.context.shortened";

	static final String SUMMARIZED = "toolcall.context.summarized";

	/** Stands in for an absent value, since all meters of one name need the same keys. */
	static final String NONE = "none";

	static final String UNKNOWN = "unknown";

	private Attributes() {
	}

}
