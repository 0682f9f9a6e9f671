package dev.toolcall.schema;

import org.jspecify.annotations.Nullable;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ObjectNode;

/**
 * The JSON that a Java type is read from. One object both describes and checks it, so the
 * two cannot disagree.
 */
interface Shape {

	/** Return a new schema, to which the caller may add. */
	ObjectNode describe(SchemaWriter writer);

	/**
	 * Return the value in its proper spelling, or null once its problems are reported.
	 */
	@Nullable JsonNode check(JsonNode value, Check check);

	/** Return what is accepted, in words that follow "must be". */
	String expected();

	/** Return the schema's type, or an empty text if there is no single one. */
	String type();

	/** Return a new schema that states only the type. */
	default ObjectNode typed() {
		ObjectNode schema = JsonText.NODES.objectNode();
		return type().isEmpty() ? schema : schema.put("type", type());
	}

}
