package dev.toolcall.chat;

import java.lang.reflect.Type;

import dev.toolcall.Internal;
import dev.toolcall.chat.ChatException.Reason;
import dev.toolcall.schema.Schemas;
import dev.toolcall.tool.MethodSignature;
import dev.toolcall.tool.ToolFunction;

/**
 * The tool by which a model hands in the value to extract.
 */
@Internal
public final class Extractor {

	/** The tool's name. */
	public static final String NAME = "submit_result";

	private Extractor() {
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
