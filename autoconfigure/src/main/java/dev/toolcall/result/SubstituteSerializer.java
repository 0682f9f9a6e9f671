package dev.toolcall.result;

import java.util.function.Function;

import org.jspecify.annotations.Nullable;
import tools.jackson.core.JsonGenerator;
import tools.jackson.databind.BeanProperty;
import tools.jackson.databind.SerializationContext;
import tools.jackson.databind.ValueSerializer;
import tools.jackson.databind.jsontype.TypeSerializer;
import tools.jackson.databind.util.NameTransformer;

/**
 * Writes another value, or an {@link Omission}, in a value's place. The annotations of
 * the property that holds it still apply, since they may hide a part of it.
 */
final class SubstituteSerializer extends ValueSerializer<Object> {

	private final Function<Object, Object> substitute;

	private final @Nullable BeanProperty property;

	private final @Nullable NameTransformer unwrapping;

	SubstituteSerializer(Function<Object, Object> substitute) {
		this(substitute, null, null);
	}

	private SubstituteSerializer(Function<Object, Object> substitute, @Nullable BeanProperty property,
			@Nullable NameTransformer unwrapping) {
		this.substitute = substitute;
		this.property = property;
		this.unwrapping = unwrapping;
	}

	@Override
	public ValueSerializer<?> createContextual(SerializationContext context, @Nullable BeanProperty property) {
		return new SubstituteSerializer(this.substitute, property, this.unwrapping);
	}

	@Override
	public ValueSerializer<Object> unwrappingSerializer(NameTransformer names) {
		return new SubstituteSerializer(this.substitute, this.property, names);
	}

	@Override
	public boolean isUnwrappingSerializer() {
		return this.unwrapping != null;
	}

	@Override
	public void serialize(Object value, JsonGenerator json, SerializationContext context) {
		serializeWithType(value, json, context, null);
	}

	@Override
	public void serializeWithType(Object value, JsonGenerator json, SerializationContext context,
			@Nullable TypeSerializer type) {
		Object other = this.substitute.apply(value);
		Object written = (other instanceof Omission omission) ? omission.text() : other;
		ValueSerializer<Object> serializer = context.findPrimaryPropertySerializer(written.getClass(), this.property);
		if (this.unwrapping != null) {
			serializer = serializer.unwrappingSerializer(this.unwrapping);
			if (!serializer.isUnwrappingSerializer() && this.property != null) {
				json.writeName(this.property.getName());
			}
		}
		if (type != null) {
			serializer.serializeWithType(written, json, context, type);
		}
		else {
			serializer.serialize(written, json, context);
		}
	}

}
