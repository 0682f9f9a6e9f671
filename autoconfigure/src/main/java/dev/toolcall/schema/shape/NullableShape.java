package dev.toolcall.schema.shape;

import dev.toolcall.schema.json.Check;
import dev.toolcall.schema.json.JsonText;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ObjectNode;

/**
 * An item of an array, or a value of a map, that may be null.
 *
 * @param shape what it is otherwise
 */
record NullableShape(Shape shape) implements Shape {

	@Override
	public ObjectNode describe(SchemaWriter writer) {
		ObjectNode schema = JsonText.NODES.objectNode();
		schema.putArray("anyOf").add(this.shape.describe(writer)).addObject().put("type", "null");
		return schema;
	}

	@Override
	public @Nullable JsonNode check(JsonNode value, Check check) {
		return value.isNull() ? value : this.shape.check(value, check);
	}

	@Override
	public String expected() {
		return this.shape.expected() + " or null";
	}

	@Override
	public String type() {
		return "";
	}

}
