package dev.toolcall.schema.shape;

import java.util.List;

import dev.toolcall.Internal;
import dev.toolcall.schema.json.Check;
import dev.toolcall.schema.json.JsonText;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ObjectNode;

/**
 * The JSON that a Java type is read from. One object both describes and checks it, so the
 * two cannot disagree.
 */
@Internal
public interface Shape {

	/** Return a new schema, to which the caller may add. */
	ObjectNode describe(SchemaWriter writer);

	/**
	 * Return the value in its proper spelling, or null once its problems are reported.
	 */
	@Nullable JsonNode check(JsonNode value, Check check);

	/** Check the value of a property, given its name, or of an item, given its index. */
	default @Nullable JsonNode checkAt(Object step, JsonNode value, Check check) {
		check.enter(step);
		JsonNode accepted = check(value, check);
		check.leave();
		return accepted;
	}

	/** Return what is accepted, in words that follow "must be". */
	String expected();

	/** Return the schema's type, or an empty text if there is no single one. */
	String type();

	/** Return whether this is a number, a choice or a time, none of which can be "". */
	default boolean emptyTextIsNoValue() {
		return type().equals("integer") || type().equals("number");
	}

	/** Return a new schema that states only the type. */
	default ObjectNode typed() {
		ObjectNode schema = JsonText.NODES.objectNode();
		return type().isEmpty() ? schema : schema.put("type", type());
	}

	/** Return a shape that takes null as well. */
	default Shape orNull() {
		return new NullableShape(this);
	}

	/** Return a shape that takes only the values that meet some restrictions. */
	default Shape narrowed(List<Restriction> restrictions) {
		return restrictions.isEmpty() ? this : new ConstrainedShape(this, List.copyOf(restrictions));
	}

	static Shape array(Shape items, boolean unique) {
		return new ArrayShape(items, unique);
	}

	static Shape map(Shape keys, Shape values) {
		return new MapShape(keys, values);
	}

}
