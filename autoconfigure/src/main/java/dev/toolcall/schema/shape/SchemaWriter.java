package dev.toolcall.schema.shape;

import java.util.HashMap;
import java.util.Map;
import java.util.function.Supplier;

import dev.toolcall.Internal;
import dev.toolcall.schema.json.JsonText;
import tools.jackson.databind.node.ObjectNode;

/**
 * Writes one schema, with the shapes that it uses more than once under {@code $defs}.
 */
@Internal
public final class SchemaWriter {

	private final Map<Shape, Integer> uses = new HashMap<>();

	private final Map<Shape, String> names = new HashMap<>();

	private final ObjectNode definitions = JsonText.NODES.objectNode();

	private boolean counting = true;

	private SchemaWriter() {
	}

	public static ObjectNode write(ObjectShape root) {
		SchemaWriter writer = new SchemaWriter();
		ObjectNode schema = root.describeInPlace(writer);
		if (writer.uses.values().stream().anyMatch((count) -> count > 1)) {
			writer.counting = false;
			schema = root.describeInPlace(writer).set("$defs", writer.definitions);
		}
		return schema;
	}

	/** Return a shape's own schema if this is its only use, else a reference to it. */
	ObjectNode shared(Shape shape, String preferredName, Supplier<ObjectNode> schema) {
		if (this.counting) {
			return (this.uses.merge(shape, 1, Integer::sum) == 1) ? schema.get() : JsonText.NODES.objectNode();
		}
		if (this.uses.getOrDefault(shape, 0) == 1) {
			return schema.get();
		}
		String name = this.names.get(shape);
		if (name == null) {
			name = freeName(preferredName.replaceAll("[^A-Za-z0-9_]", "_"));
			this.names.put(shape, name);
			this.definitions.putObject(name).setAll(schema.get());
		}
		return JsonText.NODES.objectNode().put("$ref", "#/$defs/" + name);
	}

	/** Put a text before whatever a schema's description says of its format. */
	static ObjectNode prependDescription(ObjectNode schema, String text) {
		String rest = schema.path("description").asString("");
		if (text.isEmpty()) {
			return schema;
		}
		return schema.put("description", rest.isEmpty() ? text : text + (text.endsWith(".") ? " " : ". ") + rest);
	}

	private String freeName(String preferred) {
		String name = preferred;
		for (int i = 2; this.definitions.has(name); i++) {
			name = preferred + i;
		}
		return name;
	}

}
