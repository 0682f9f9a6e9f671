package dev.toolcall.schema.shape;

import java.util.List;
import java.util.Map;

import dev.toolcall.schema.json.Check;
import dev.toolcall.schema.json.Coercions;
import dev.toolcall.schema.json.JsonText;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ObjectNode;

/**
 * A map.
 *
 * @param keys the shape of each key, which is written as a string
 * @param values the shape of each value
 */
record MapShape(Shape keys, Shape values) implements Shape {

	@Override
	public ObjectNode describe(SchemaWriter writer) {
		ObjectNode schema = typed();
		ObjectNode names = describeKeys(writer);
		if (!names.isEmpty()) {
			schema.set("propertyNames", names);
		}
		ObjectNode values = this.values.describe(writer);
		return values.isEmpty() ? schema.put("additionalProperties", true) : schema.set("additionalProperties", values);
	}

	private ObjectNode describeKeys(SchemaWriter writer) {
		ObjectNode key = this.keys.describe(writer);
		if (this.keys.type().equals("string")) {
			return key.without("type");
		}
		ObjectNode names = JsonText.NODES.objectNode();
		if (key.has("enum")) {
			key.get("enum").forEach((choice) -> names.withArrayProperty("enum").add(choice.asString()));
		}
		else if (this.keys.type().equals("integer")) {
			names.put("pattern", "^-?(0|[1-9][0-9]*)$");
		}
		else {
			names.put("description", "Each key is " + this.keys.expected() + ".");
		}
		return names;
	}

	@Override
	public @Nullable JsonNode check(JsonNode value, Check check) {
		if (!(Coercions.container(value, check) instanceof ObjectNode object)) {
			return check.refuse(expected(), value);
		}
		int before = check.count();
		ObjectNode accepted = JsonText.NODES.objectNode();
		for (Map.Entry<String, JsonNode> entry : object.properties()) {
			JsonNode key = this.keys.checkAt(entry.getKey(), JsonText.NODES.stringNode(entry.getKey()), check);
			JsonNode item = this.values.checkAt(entry.getKey(), entry.getValue(), check);
			if (key != null && item != null && accepted.replace(key.asString(), item) != null) {
				check.reportAt(List.of(entry.getKey()), "is given twice, but may be given only once");
			}
		}
		return (check.count() == before) ? accepted : null;
	}

	@Override
	public String expected() {
		return "an object (each value " + this.values.expected() + ")";
	}

	@Override
	public String type() {
		return "object";
	}

}
