package dev.toolcall.schema.types;

import java.util.Objects;

import dev.toolcall.schema.json.Binder;
import dev.toolcall.schema.json.Check;
import dev.toolcall.schema.json.JsonText;
import dev.toolcall.schema.shape.ObjectShape;
import dev.toolcall.schema.shape.Property;
import dev.toolcall.schema.shape.SchemaWriter;
import dev.toolcall.schema.shape.Shape;
import tools.jackson.databind.JavaType;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ObjectNode;

/**
 * Binds an object to one value of a type.
 */
final class TypeBinder implements Binder<Object> {

	private static final String WRAPPER = "value";

	private final Decoder decoder;

	private final boolean wrapped;

	private final ObjectShape root;

	private final JsonNode schema;

	TypeBinder(TypeModel model, JavaType type) {
		Shapes shapes = new Shapes(model);
		this.decoder = shapes.decoder(type, null);
		Shape shape = shapes.of(this.decoder, Site.plain());
		this.wrapped = !(shape instanceof ObjectShape);
		this.root = this.wrapped ? new ObjectShape("", "") : (ObjectShape) shape;
		if (this.wrapped) {
			this.root.add(Property.of(WRAPPER, shape, !Shapes.isOptional(type)));
		}
		this.schema = SchemaWriter.write(this.root);
	}

	@Override
	public JsonNode schema() {
		return this.schema;
	}

	@Override
	public Bound<Object> bind(String json) {
		Check check = new Check();
		ObjectNode accepted = this.root.accept(JsonText.parseObject(json, check), check);
		check.throwIfRefused();
		if (this.wrapped) {
			check.enter(WRAPPER);
		}
		JsonNode content = this.wrapped ? accepted.get(WRAPPER) : accepted;
		Object value = (content != null) ? this.decoder.decode(content, check) : this.decoder.absent();
		if (value == null && check.count() == 0) {
			check.report("must be a valid " + this.decoder.typeName());
		}
		check.throwIfRefused();
		return new Bound<>(accepted, Objects.requireNonNull(value));
	}

}
