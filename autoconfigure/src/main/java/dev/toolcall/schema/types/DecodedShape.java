package dev.toolcall.schema.types;

import java.util.function.BiConsumer;

import dev.toolcall.schema.json.Check;
import dev.toolcall.schema.shape.SchemaWriter;
import dev.toolcall.schema.shape.Shape;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ObjectNode;

/**
 * A value on which only its deserializer can pass judgement, so that is tried.
 *
 * @param shape the JSON that the deserializer takes
 * @param decoder the deserializer
 * @param verifier checks the value that it made
 */
record DecodedShape(Shape shape, Decoder decoder, BiConsumer<Object, Check> verifier) implements Shape {

	DecodedShape(Shape shape, Decoder decoder) {
		this(shape, decoder, (value, check) -> {
		});
	}

	@Override
	public ObjectNode describe(SchemaWriter writer) {
		return this.shape.describe(writer);
	}

	@Override
	public @Nullable JsonNode check(JsonNode value, Check check) {
		int before = check.count();
		JsonNode accepted = this.shape.check(value, check);
		Object decoded = (accepted != null) ? this.decoder.decode(accepted, check) : null;
		if (decoded != null) {
			this.verifier.accept(decoded, check);
		}
		else if (check.count() == before) {
			return check.refuse("a valid " + this.decoder.typeName(), value);
		}
		return (check.count() == before) ? accepted : null;
	}

	@Override
	public String expected() {
		return this.shape.expected();
	}

	@Override
	public String type() {
		return this.shape.type();
	}

	@Override
	public boolean emptyTextIsNoValue() {
		return this.shape.emptyTextIsNoValue() || Times.covers(this.decoder.type().getRawClass());
	}

}
