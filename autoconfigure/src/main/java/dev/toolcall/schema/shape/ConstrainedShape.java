package dev.toolcall.schema.shape;

import java.util.List;

import dev.toolcall.schema.json.Check;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ObjectNode;

/**
 * A shape that constraints have narrowed.
 *
 * @param shape the type's own shape
 * @param restrictions what the constraints ask
 */
record ConstrainedShape(Shape shape, List<Restriction> restrictions) implements Shape {

	@Override
	public ObjectNode describe(SchemaWriter writer) {
		ObjectNode schema = this.shape.describe(writer);
		this.restrictions.forEach((restriction) -> restriction.keyword().accept(schema));
		return schema;
	}

	@Override
	public @Nullable JsonNode check(JsonNode value, Check check) {
		int before = check.count();
		JsonNode accepted = this.shape.check(value, check);
		// An array's size is wrong or right whatever is wrong with its items
		JsonNode judged = (accepted == null && value.isArray() && type().equals("array")) ? value : accepted;
		if (judged == null) {
			return null;
		}
		for (Restriction restriction : this.restrictions) {
			if (restriction.test() != null && !restriction.test().test(judged)) {
				check.report("must " + restriction.demand() + ", but was " + Check.quote(judged));
			}
		}
		return (check.count() == before) ? accepted : null;
	}

	@Override
	public String expected() {
		List<String> demands = this.restrictions.stream().map(Restriction::demand).toList();
		return this.shape.expected() + " (it must " + String.join(" and ", demands) + ")";
	}

	@Override
	public String type() {
		return this.shape.type();
	}

	@Override
	public boolean emptyTextIsNoValue() {
		return this.shape.emptyTextIsNoValue();
	}

}
