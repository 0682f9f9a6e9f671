package dev.toolcall.model.openai;

import java.util.Locale;
import java.util.Set;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import java.util.regex.Pattern;

import dev.toolcall.Internal;
import dev.toolcall.model.Message;
import dev.toolcall.model.ModelRequest;
import dev.toolcall.model.StrictMode;
import dev.toolcall.model.ToolChoice;
import dev.toolcall.model.ToolDefinition;
import dev.toolcall.model.dialect.SchemaDialect;
import dev.toolcall.model.dialect.StrictRules;
import dev.toolcall.model.dialect.StrictSchema;
import dev.toolcall.model.provider.Profile;
import dev.toolcall.model.provider.Trait;
import dev.toolcall.model.wire.CodecSettings;
import dev.toolcall.model.wire.Fragment;
import dev.toolcall.model.wire.Json;
import dev.toolcall.model.wire.RequestBody;
import dev.toolcall.model.wire.TextTemplate;
import dev.toolcall.model.wire.ToolList;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ObjectNode;

/**
 * Tools in the shapes of OpenAI's protocols.
 */
@Internal
public final class OpenAiTools {

	private static final Pattern NOT_IN_A_NAME = Pattern.compile("[^\\w-]");

	private static final int MAX_NAME_LENGTH = 64;

	private static final Set<String> BOUNDS = Set.of("minimum", "maximum", "exclusiveMinimum", "exclusiveMaximum",
			"multipleOf", "minItems", "maxItems");

	private static final StrictRules RULES = new StrictRules(
			(constraint) -> StrictRules.isPortable(constraint)
					|| (BOUNDS.contains(constraint.getKey()) && constraint.getValue().isNumber()),
			true, true, Pattern.compile("[\\p{Cntrl}\"]").asPredicate().negate(), true);

	private static final Fragment START = Fragment.of("{");

	private static final Fragment START_WITH_TOOLS = Fragment.of("{\"tools\":[");

	private static final Fragment END_OF_TOOLS = Fragment.of("],");

	private static final TextTemplate SYSTEM = new TextTemplate(Json.object().put("role", "system"), "content");

	private static final TextTemplate USER = new TextTemplate(Json.object().put("role", "user"), "content");

	private static final TextTemplate ASSISTANT = new TextTemplate(Json.object().put("role", "assistant"), "content");

	private OpenAiTools() {
	}

	/**
	 * Describe a tool as a bare function, which is an entry of the older list.
	 * @param tool the tool
	 * @param mode when to make it strict, on a host that supports it
	 * @param dialect the schemas that the host takes
	 * @return the function
	 */
	public static ObjectNode function(ToolDefinition tool, StrictMode mode, SchemaDialect dialect) {
		ObjectNode function = Json.object().put("name", tool.name());
		if (!tool.description().isEmpty()) {
			function.put("description", tool.description());
		}
		if (mode != StrictMode.FALSE) {
			StrictSchema strict = dialect.strict(tool, RULES);
			String obstacle = strict.obstacle();
			if (obstacle == null) {
				return function.set("parameters", strict.schema()).put("strict", true);
			}
			if (mode == StrictMode.TRUE) {
				throw StrictSchema.refusal(tool, obstacle);
			}
		}
		return function.set("parameters", dialect.plain(tool));
	}

	public static ObjectNode forChatCompletions(ToolDefinition tool, StrictMode mode, SchemaDialect dialect) {
		return Json.object().put("type", "function").set("function", function(tool, mode, dialect));
	}

	public static ObjectNode forResponses(ToolDefinition tool, StrictMode mode, SchemaDialect dialect) {
		ObjectNode function = Json.object().put("type", "function").setAll(function(tool, mode, dialect));
		// Left out, it would be taken as true.
		return function.put("strict", function.has("strict"));
	}

	static StrictMode mode(CodecSettings settings) {
		return (settings.strict() == StrictMode.AUTO && !settings.profile().has(Trait.OPENAI_STRICT)) ? StrictMode.FALSE
				: settings.strict();
	}

	static RequestBody startBody(ModelRequest request, ToolList tools) {
		RequestBody body = new RequestBody(request);
		if (request.tools().isEmpty()) {
			return body.add(START);
		}
		return body.add(START_WITH_TOOLS).add(tools.encode(request.tools())).add(END_OF_TOOLS);
	}

	static ToolList list(Function<ToolDefinition, Fragment> encoder) {
		return new ToolList((tools) -> tools.stream().map((tool) -> tool.memo().get(tool, encoder)).toList());
	}

	/** Return the message's JSON if it is nothing but a role and a text. */
	static @Nullable Fragment plainText(Message message) {
		boolean plain = message.toolCalls().isEmpty() && message.providerData() == null && !message.text().isEmpty();
		return switch (message.role()) {
			case SYSTEM -> SYSTEM.with(message.text());
			case USER -> USER.with(message.text());
			case ASSISTANT -> plain ? ASSISTANT.with(message.text()) : null;
			case TOOL -> null;
		};
	}

	static JsonNode choice(ToolChoice choice, UnaryOperator<ObjectNode> named) {
		return (choice.name() == null) ? Json.string(choice.mode().name().toLowerCase(Locale.ROOT))
				: Json.object().put("type", "function").setAll(named.apply(Json.object().put("name", choice.name())));
	}

	/**
	 * Return a call's name for the history, where OpenAI refuses one that is no tool's.
	 */
	public static String callName(String given, Profile profile) {
		if (given.isEmpty()) {
			return "unnamed";
		}
		if (!profile.has(Trait.PLAIN_CALL_NAMES)) {
			return given;
		}
		String name = NOT_IN_A_NAME.matcher(given).replaceAll("_");
		return name.substring(0, Math.min(name.length(), MAX_NAME_LENGTH));
	}

}
