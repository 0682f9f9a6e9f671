package dev.toolcall.schema.types;

import java.lang.reflect.Field;
import java.lang.reflect.Modifier;
import java.util.Objects;

import dev.toolcall.schema.shape.ObjectShape;
import dev.toolcall.schema.shape.Shape;
import org.jspecify.annotations.Nullable;
import tools.jackson.core.JsonParser;
import tools.jackson.core.JsonToken;
import tools.jackson.databind.DeserializationContext;

import org.springframework.core.KotlinDetector;
import org.springframework.util.ReflectionUtils;

/**
 * Reads a Kotlin {@code object} as its one instance, and sets none of its properties.
 */
final class KotlinObjectReader extends OwnReader {

	private final Field instance;

	private KotlinObjectReader(Field instance) {
		this.instance = instance;
	}

	static @Nullable OwnReader find(Class<?> type) {
		Field field = KotlinDetector.isKotlinType(type) ? ReflectionUtils.findField(type, "INSTANCE", type) : null;
		return (field != null && Modifier.isStatic(field.getModifiers()) && field.trySetAccessible())
				? new KotlinObjectReader(field) : null;
	}

	@Override
	public Object deserialize(JsonParser parser, DeserializationContext context) {
		// After a tag the parser is already inside the object
		JsonToken token = parser.isExpectedStartObjectToken() ? parser.nextToken() : parser.currentToken();
		while (token == JsonToken.PROPERTY_NAME) {
			parser.nextToken();
			token = parser.skipChildren().nextToken();
		}
		return Objects.requireNonNull(ReflectionUtils.getField(this.instance, null));
	}

	@Override
	Shape shape(Shapes shapes, Decoder decoder, Site site) {
		return new ObjectShape(decoder.typeName(), "");
	}

}
