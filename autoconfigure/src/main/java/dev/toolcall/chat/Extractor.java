package dev.toolcall.chat;

import java.lang.reflect.Type;
import java.util.regex.Pattern;

import dev.toolcall.Internal;
import dev.toolcall.chat.ChatException.Reason;
import dev.toolcall.model.ToolDefinition;
import dev.toolcall.schema.Schemas;
import dev.toolcall.tool.MethodSignature;
import dev.toolcall.tool.ToolFunction;
import tools.jackson.databind.JsonNode;

/**
 * The tool by which a model hands in the value to extract.
 */
@Internal
public final class Extractor {

	/** The tool's name. */
	public static final String NAME = "submit_result";

	private static final Pattern WRAPPED = Pattern.compile("\\s*\\{\\s*\"value\"");

	private Extractor() {
	}

	/**
	 * Return the arguments that hand in a value. A tool takes an object, so any other
	 * type is asked for as its one argument.
	 */
	public static String arguments(ToolDefinition extractor, String json) {
		JsonNode fields = extractor.parameters().path("properties");
		boolean wrap = fields.size() == 1 && fields.has("value") && !WRAPPED.matcher(json).lookingAt();
		return wrap ? "{\"value\":" + json + "}" : json;
	}

	static ToolFunction of(Type type, Schemas schemas) {
		try {
			return ToolFunction.builder(NAME)
				.description("Submit the final result. Call this once, when you have all that it needs.")
				.source("extraction of " + type.getTypeName())
				.echo(MethodSignature.forType(type, schemas))
				.auxiliary()
				.sendResult(false)
				.keepCall(false)
				.build();
		}
		catch (IllegalArgumentException ex) {
			throw new ChatException(Reason.CONFIGURATION,
					"Cannot extract a " + type.getTypeName() + ": " + ex.getMessage(), ChatResult.NOTHING, ex);
		}
	}

}
