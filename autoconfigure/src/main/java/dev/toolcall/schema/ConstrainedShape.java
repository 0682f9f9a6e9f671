package dev.toolcall.schema;

import java.util.List;

import org.jspecify.annotations.Nullable;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ObjectNode;

/**
 * A shape that constraints have narrowed.
 *
 * @param shape the type's own shape
 * @param rules what the constraints ask
 */
record ConstrainedShape(Shape shape, List<Rule> rules) implements Shape {

	@Override
	public ObjectNode describe(SchemaWriter writer) {
		ObjectNode schema = this.shape.describe(writer);
		this.rules.forEach((rule) -> rule.keyword().accept(schema));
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
		for (Rule rule : this.rules) {
			if (rule.test() != null && !rule.test().test(judged)) {
				check.report("must " + rule.demand() + ", but was " + Check.quote(judged));
			}
		}
		return (check.count() == before) ? accepted : null;
	}

	@Override
	public String expected() {
		List<String> demands = this.rules.stream().map(Rule::demand).toList();
		return this.shape.expected() + " (it must " + String.join(" and ", demands) + ")";
	}

	@Override
	public String type() {
		return this.shape.type();
	}

}
