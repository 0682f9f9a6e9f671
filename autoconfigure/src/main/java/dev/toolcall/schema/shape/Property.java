package dev.toolcall.schema.shape;

import java.util.List;
import java.util.function.Supplier;

import dev.toolcall.Internal;
import dev.toolcall.schema.json.Coercions;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ObjectNode;

/**
 * One property of an {@link ObjectShape}.
 *
 * @param name its name in JSON
 * @param aliases other names that are accepted
 * @param shape the shape of its value
 * @param description what it means, or an empty text
 * @param required whether it must be given
 * @param defaultValue its value when it is left out, which can be checked only once a
 * recursive shape is complete
 */
@Internal
public record Property(String name, List<String> aliases, Shape shape, String description, boolean required,
		@Nullable Supplier<JsonNode> defaultValue) {

	public static Property of(String name, Shape shape, boolean required) {
		return new Property(name, List.of(), shape, "", required, null);
	}

	Property renamed(String name) {
		return name.equals(this.name) ? this
				: new Property(name, List.of(), this.shape, this.description, this.required, this.defaultValue);
	}

	boolean isNoValue(JsonNode given) {
		return given.isNull() || (!this.required && Coercions.isEmptyText(given) && this.shape.emptyTextIsNoValue());
	}

	ObjectNode describe(SchemaWriter writer) {
		ObjectNode schema = this.shape.describe(writer);
		if (!this.description.isEmpty() && (schema.has("properties") || schema.has("anyOf"))) {
			// What is said of this use is more to the point than what is said of the type
			schema.remove("description");
		}
		SchemaWriter.prependDescription(schema, this.description);
		return (this.defaultValue != null) ? schema.set("default", this.defaultValue.get().deepCopy()) : schema;
	}

}
