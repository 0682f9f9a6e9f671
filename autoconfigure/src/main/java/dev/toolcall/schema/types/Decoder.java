package dev.toolcall.schema.types;

import java.util.ArrayList;
import java.util.List;

import dev.toolcall.schema.json.Check;
import org.apache.commons.logging.Log;
import org.apache.commons.logging.LogFactory;
import org.jspecify.annotations.Nullable;
import tools.jackson.core.JacksonException;
import tools.jackson.core.JsonParser;
import tools.jackson.databind.JavaType;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.ValueDeserializer;
import tools.jackson.databind.deser.DeserializationContextExt;
import tools.jackson.databind.jsontype.TypeDeserializer;
import tools.jackson.databind.node.TreeTraversingParser;

/**
 * Makes a Java value of JSON that has passed its shape.
 *
 * @param model the source of Jackson's contexts
 * @param type the value's type
 * @param deserializer Jackson's reader for it
 * @param subtypes Jackson's way to pick its subtype, if it has any
 */
record Decoder(TypeModel model, JavaType type, ValueDeserializer<?> deserializer, @Nullable TypeDeserializer subtypes) {

	private static final Log logger = LogFactory.getLog(Decoder.class);

	/** Return the value, or null once a failure is reported. */
	@Nullable Object decode(JsonNode value, Check check) {
		try {
			return read(value);
		}
		catch (RuntimeException ex) {
			check.reportAt(path(ex), problem(value, ex));
			return null;
		}
	}

	/** Return the value, or null if the JSON cannot be read. */
	@Nullable Object probe(JsonNode value) {
		try {
			return read(value);
		}
		catch (RuntimeException ex) {
			return null;
		}
	}

	/** Return what stands for a value that was left out. */
	@Nullable Object absent() {
		return this.deserializer.getAbsentValue(this.model.context());
	}

	String typeName() {
		return this.type.getRawClass().getSimpleName();
	}

	private @Nullable Object read(JsonNode value) {
		DeserializationContextExt context = this.model.context();
		try (JsonParser parser = new TreeTraversingParser(value, context)) {
			context.assignParser(parser);
			parser.nextToken();
			return (this.subtypes != null) ? this.deserializer.deserializeWithType(parser, context, this.subtypes)
					: this.deserializer.deserialize(parser, context);
		}
	}

	/** An exception's text may hold anything, so it is logged and not passed on. */
	private String problem(JsonNode value, RuntimeException failure) {
		for (Throwable cause = failure; cause != null; cause = cause.getCause()) {
			String message = this.model.conventions().messageForModel(cause);
			if (message != null) {
				return message;
			}
		}
		logger.debug("A value was refused as a " + this.type.toCanonical(), failure);
		return value.isContainer() ? "is not accepted as it stands; check its values against their descriptions"
				: "must be a valid " + typeName() + ", but was " + Check.quote(value);
	}

	private static List<Object> path(RuntimeException failure) {
		List<Object> steps = new ArrayList<>();
		if (failure instanceof JacksonException jackson) {
			jackson.getPath()
				.forEach((step) -> steps
					.add((step.getPropertyName() != null) ? step.getPropertyName() : (Object) step.getIndex()));
		}
		return steps;
	}

}
