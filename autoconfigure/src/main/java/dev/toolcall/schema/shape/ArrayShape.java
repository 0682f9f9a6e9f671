package dev.toolcall.schema.shape;

import java.util.HashSet;
import java.util.List;
import java.util.Set;

import dev.toolcall.schema.json.Check;
import dev.toolcall.schema.json.Coercions;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ArrayNode;
import tools.jackson.databind.node.ObjectNode;

/**
 * An array or a collection.
 *
 * @param items the shape of each item
 * @param unique whether it is a set, which would silently drop a repeated item
 */
record ArrayShape(Shape items, boolean unique) implements Shape {

	@Override
	public ObjectNode describe(SchemaWriter writer) {
		ObjectNode schema = typed().set("items", this.items.describe(writer));
		return this.unique ? schema.put("uniqueItems", true) : schema;
	}

	@Override
	public @Nullable JsonNode check(JsonNode value, Check check) {
		if (!(Coercions.container(value, check) instanceof ArrayNode array)) {
			return check.refuse(expected(), value);
		}
		int before = check.count();
		// Texts, because a hash set stays quick on colliding keys only if they compare
		Set<String> seen = this.unique ? new HashSet<>() : null;
		for (int i = 0; i < array.size(); i++) {
			JsonNode item = this.items.checkAt(i, array.get(i), check);
			if (item != null) {
				array.set(i, item);
				if (seen != null && !seen.add(item.toString())) {
					check.reportAt(List.of(i), "repeats an earlier item, but items must be unique");
				}
			}
		}
		return (check.count() == before) ? array : null;
	}

	@Override
	public String expected() {
		return "an array (each item " + this.items.expected() + ")";
	}

	@Override
	public String type() {
		return "array";
	}

}
