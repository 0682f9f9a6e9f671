package dev.toolcall.tool;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;

import org.jspecify.annotations.Nullable;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.json.JsonMapper;
import tools.jackson.databind.node.ArrayNode;
import tools.jackson.databind.node.JsonNodeFactory;
import tools.jackson.databind.node.ObjectNode;

/**
 * One parameter of a {@link ToolFunction#builder built} tool. Immutable, and required
 * unless it is made {@link #optional()}: <pre>
 * ToolParameter.string("unit").description("The scale").allowed("celsius", "fahrenheit").optional()
 * </pre>
 */
public final class ToolParameter {

	private final String name;

	private final ObjectNode schema;

	private final boolean required;

	private ToolParameter(String name, ObjectNode schema, boolean required) {
		this.name = name;
		this.schema = schema;
		this.required = required;
	}

	/** Return a parameter that is text. */
	public static ToolParameter string(String name) {
		return typed(name, "string");
	}

	/** Return a parameter that is a whole number. */
	public static ToolParameter integer(String name) {
		return typed(name, "integer");
	}

	/** Return a parameter that is any number. */
	public static ToolParameter number(String name) {
		return typed(name, "number");
	}

	/** Return a parameter that is true or false. */
	public static ToolParameter bool(String name) {
		return typed(name, "boolean");
	}

	/** Return a parameter of any type, or of the types of its allowed values. */
	public static ToolParameter any(String name) {
		return new ToolParameter(name, JsonNodeFactory.instance.objectNode(), true);
	}

	/** Return a parameter that is an array, whose items' name is not used. */
	public static ToolParameter array(String name, ToolParameter items) {
		ToolParameter array = typed(name, "array");
		array.schema.set("items", items.schema);
		return array;
	}

	/** Return a parameter that is an object with just the given properties. */
	public static ToolParameter object(String name, ToolParameter... properties) {
		return new ToolParameter(name, objectOf(List.of(properties)), true);
	}

	/** Return a copy that says what the value means. */
	public ToolParameter description(String description) {
		return new ToolParameter(this.name, this.schema.deepCopy().put("description", description), this.required);
	}

	/** Return a copy that the model must give, or need not. */
	public ToolParameter required(boolean required) {
		return new ToolParameter(this.name, this.schema, required);
	}

	/** Return a copy that the model may leave out. */
	public ToolParameter optional() {
		return required(false);
	}

	/**
	 * Accept only some values. Those of an {@link #any} parameter may be of mixed types.
	 * @param values strings, numbers, booleans, enum constants or null
	 * @return a copy
	 * @throws IllegalArgumentException if there are none, or one is not of the
	 * parameter's type
	 */
	public ToolParameter allowed(@Nullable Object... values) {
		return allowed(Arrays.asList(values));
	}

	/** Return a copy that accepts only some values, as {@link #allowed(Object...)}. */
	public ToolParameter allowed(List<? extends @Nullable Object> values) {
		if (values.isEmpty()) {
			throw wrong(this.name, "its list of allowed values is empty. Give at least one.");
		}
		ObjectNode schema = this.schema.deepCopy();
		ObjectNode target = schema.has("items") ? (ObjectNode) schema.get("items") : schema;
		ArrayNode choices = target.putArray("enum");
		List<String> types = new ArrayList<>();
		for (Object value : values) {
			JsonNode choice = JsonMapper.shared().valueToTree(value);
			choices.add(choice);
			types.add(typeOf(choice));
		}
		String declared = target.path("type").asString("");
		if (declared.isEmpty()) {
			List<String> distinct = types.stream().distinct().toList();
			target.set("type", JsonMapper.shared().valueToTree((distinct.size() == 1) ? distinct.get(0) : distinct));
		}
		else if (!types.stream()
			.allMatch((type) -> type.equals(declared) || (type.equals("integer") && declared.equals("number")))) {
			throw wrong(this.name, "not all of " + choices + " are of its type, " + declared
					+ ". Use ToolParameter.any for values of mixed types.");
		}
		return new ToolParameter(this.name, schema, this.required);
	}

	static String schemaOf(List<ToolParameter> parameters) {
		return objectOf(parameters).toString();
	}

	private static ObjectNode objectOf(List<ToolParameter> parameters) {
		ObjectNode schema = JsonNodeFactory.instance.objectNode().put("type", "object");
		ObjectNode properties = schema.putObject("properties");
		for (ToolParameter parameter : parameters) {
			if (parameter.name == null || parameter.name.isBlank()) {
				throw new IllegalArgumentException("a parameter has no name. Give it one.");
			}
			if (properties.replace(parameter.name, parameter.schema) != null) {
				throw wrong(parameter.name, "it is given twice. Give one of them another name.");
			}
			if (parameter.required) {
				schema.withArrayProperty("required").add(parameter.name);
			}
		}
		return schema.put("additionalProperties", false);
	}

	private static ToolParameter typed(String name, String type) {
		return new ToolParameter(name, JsonNodeFactory.instance.objectNode().put("type", type), true);
	}

	private static String typeOf(JsonNode value) {
		return value.isIntegralNumber() ? "integer" : value.getNodeType().name().toLowerCase(Locale.ROOT);
	}

	private static IllegalArgumentException wrong(String name, String problem) {
		return new IllegalArgumentException("parameter '" + name + "': " + problem);
	}

}
