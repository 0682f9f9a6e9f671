package dev.toolcall.model.wire;

import java.util.List;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Consumer;
import java.util.function.Function;

import dev.toolcall.Internal;
import dev.toolcall.model.ModelException;
import dev.toolcall.model.ModelRequest;
import dev.toolcall.model.ToolChoice;
import org.jspecify.annotations.Nullable;
import tools.jackson.core.JacksonException;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ObjectNode;

/**
 * The end of a request: every field but the messages and the tools. The user's options
 * lie over the protocol's defaults, and an option that is null removes its field.
 */
@Internal
public final class RequestFields {

	private static final Set<String> RESERVED = Set.of("messages", "input", "system", "instructions", "tools",
			"stream");

	private static final List<String> NEED_TOOLS = List.of("tool_choice", "parallel_tool_calls");

	private final CodecSettings settings;

	private final ObjectNode defaults;

	private final Function<ToolChoice, JsonNode> choices;

	private final Consumer<ObjectNode> finisher;

	private final Fragment[] usual = new Fragment[4];

	/**
	 * Prepare the fields of the usual requests.
	 * @param settings the model and its options
	 * @param defaults what the protocol sends unless an option says otherwise
	 * @param choices encodes a tool choice
	 * @param finisher adds what depends on the options
	 */
	public RequestFields(CodecSettings settings, ObjectNode defaults, Function<ToolChoice, JsonNode> choices,
			Consumer<ObjectNode> finisher) {
		this.settings = settings;
		this.defaults = defaults;
		this.choices = choices;
		this.finisher = finisher;
		for (int i = 0; i < this.usual.length; i++) {
			this.usual[i] = encode(configured(Json.object(), (i & 1) != 0, (i & 2) != 0));
		}
	}

	/**
	 * Say what is wrong with a set of options.
	 * @param options the options
	 * @return the name of the first wrong one followed by the reason, or null
	 */
	public static @Nullable String problem(JsonNode options) {
		for (String name : options.propertyNames()) {
			if (RESERVED.contains(name)) {
				return name + " cannot be set, because that field is written from the conversation. Remove it.";
			}
		}
		return (options.path("n").asInt(1) > 1) ? "n cannot be over 1, because a run follows one reply. Remove it."
				: null;
	}

	public Fragment encode(ModelRequest request) {
		if (request.options().isEmpty() && request.model() == null
				&& request.toolChoice().mode() == ToolChoice.Mode.AUTO) {
			return this.usual[(request.stream() ? 1 : 0) | (request.tools().isEmpty() ? 0 : 2)];
		}
		return encode(tree(request));
	}

	public static Fragment encode(ObjectNode fields) {
		return Fragment.of("," + Json.write(fields).substring(1));
	}

	public ObjectNode tree(ModelRequest request) {
		ObjectNode overrides = options(request);
		if (request.model() != null) {
			overrides.put("model", request.model());
		}
		if (request.toolChoice().mode() != ToolChoice.Mode.AUTO) {
			overrides.set("tool_choice", this.choices.apply(request.toolChoice()));
		}
		return configured(overrides, request.stream(), !request.tools().isEmpty());
	}

	private static ObjectNode options(ModelRequest request) {
		ObjectNode options = Json.object();
		try {
			// Sorted, since the order of some maps differs from one JVM to the next.
			new TreeMap<>(request.options()).forEach((name, value) -> options.set(name, Json.tree(value)));
		}
		catch (JacksonException ex) {
			throw new ModelException(ModelException.Reason.CONFIGURATION,
					"An option of this request cannot be written as JSON: " + ex.getOriginalMessage());
		}
		String problem = problem(options);
		if (problem != null) {
			throw new ModelException(ModelException.Reason.CONFIGURATION, "The option " + problem);
		}
		return options;
	}

	private ObjectNode configured(ObjectNode overrides, boolean stream, boolean tools) {
		ObjectNode fields = Json.object().put("model", this.settings.model());
		Json.merge(Json.merge(Json.merge(fields, this.defaults), this.settings.options()), overrides);
		if (stream) {
			fields.put("stream", true);
		}
		else {
			fields.remove("stream_options");
		}
		if (!tools) {
			fields.remove(NEED_TOOLS);
		}
		this.finisher.accept(fields);
		return fields.removeNulls();
	}

}
