package dev.toolcall.schema.types;

import dev.toolcall.schema.shape.Shape;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.ValueDeserializer;
import tools.jackson.databind.deser.std.DelegatingDeserializer;

/**
 * A deserializer of ours, for a type that Jackson reads wrongly or not at all. It knows
 * the JSON that it takes.
 */
abstract class OwnReader extends ValueDeserializer<Object> {

	/** Return a decoder's reader if it is ours, looking behind any module's wrapper. */
	static @Nullable OwnReader behind(Decoder decoder) {
		ValueDeserializer<?> deserializer = decoder.deserializer();
		while (deserializer instanceof DelegatingDeserializer wrapper) {
			deserializer = wrapper.getDelegatee();
		}
		if (decoder.subtypes() != null) {
			return null;
		}
		if (deserializer.getClass().getName().startsWith("tools.jackson.module.kotlin.")) {
			// Its wrapper for an object does not tell what it wraps
			return KotlinObjectReader.find(decoder.type().getRawClass());
		}
		return (deserializer instanceof OwnReader reader) ? reader : null;
	}

	/**
	 * Return the JSON that is read, with the site's allowed values taken into account.
	 */
	abstract Shape shape(Shapes shapes, Decoder decoder, Site site);

	/** Return the JSON that stands for a value that is left out, or null if none does. */
	@Nullable String impliedDefault(Site site) {
		return null;
	}

	/** Return whether the model has no choice to make, and so is not asked. */
	boolean offersNothing(Site site) {
		return false;
	}

}
