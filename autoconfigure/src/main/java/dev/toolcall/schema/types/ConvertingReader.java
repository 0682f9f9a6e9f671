package dev.toolcall.schema.types;

import java.lang.reflect.Type;
import java.util.function.Function;
import java.util.function.UnaryOperator;

import com.fasterxml.jackson.annotation.JsonFormat;
import dev.toolcall.schema.shape.Shape;
import org.jspecify.annotations.Nullable;
import tools.jackson.core.JsonParser;
import tools.jackson.databind.BeanProperty;
import tools.jackson.databind.DeserializationContext;
import tools.jackson.databind.JavaType;
import tools.jackson.databind.ValueDeserializer;
import tools.jackson.databind.jsontype.TypeDeserializer;

/**
 * Reads a value of another type, and converts it.
 */
final class ConvertingReader extends OwnReader {

	private final Function<JsonFormat.Value, Type> source;

	private final UnaryOperator<Object> conversion;

	private final @Nullable BeanProperty property;

	/**
	 * Create a reader.
	 * @param source gives the other type, which may depend on a property's format
	 * @param conversion makes the value, or refuses it by throwing
	 */
	ConvertingReader(Function<JsonFormat.Value, Type> source, UnaryOperator<Object> conversion) {
		this(source, conversion, null);
	}

	private ConvertingReader(Function<JsonFormat.Value, Type> source, UnaryOperator<Object> conversion,
			@Nullable BeanProperty property) {
		this.source = source;
		this.conversion = conversion;
		this.property = property;
	}

	@Override
	public ValueDeserializer<?> createContextual(DeserializationContext context, @Nullable BeanProperty property) {
		return new ConvertingReader(this.source, this.conversion, property);
	}

	@Override
	public Object deserialize(JsonParser parser, DeserializationContext context) {
		JavaType type = sourceType(context);
		ValueDeserializer<Object> reader = context.findContextualValueDeserializer(type, this.property);
		TypeDeserializer subtypes = context.findTypeDeserializer(type);
		return this.conversion.apply((subtypes != null) ? reader.deserializeWithType(parser, context, subtypes)
				: reader.deserialize(parser, context));
	}

	@Override
	Shape shape(Shapes shapes, Decoder decoder, Site site) {
		JavaType type = sourceType(decoder.model().context());
		Shape shape = shapes.of(shapes.decoder(type, this.property), Site.plain(this.property));
		return shapes.restrict(shapes.decoded(shape, decoder), type, site);
	}

	private JavaType sourceType(DeserializationContext context) {
		return context.constructType(this.source.apply((this.property != null)
				? this.property.findPropertyFormat(context.getConfig(), Object.class) : JsonFormat.Value.empty()));
	}

}
