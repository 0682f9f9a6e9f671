package dev.toolcall.schema.types;

import java.util.Objects;
import java.util.function.Supplier;
import java.util.stream.Stream;

import com.fasterxml.jackson.annotation.JsonProperty;
import dev.toolcall.schema.json.BindingException;
import dev.toolcall.schema.json.Check;
import dev.toolcall.schema.json.JsonText;
import dev.toolcall.schema.shape.Shape;
import dev.toolcall.schema.shape.SimpleShape;
import dev.toolcall.schema.types.Conventions.Hint;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ArrayNode;

import org.springframework.util.Assert;
import org.springframework.util.StringUtils;
import org.springframework.util.function.SingletonSupplier;

/**
 * Finds the value that annotations give to a member that is left out.
 */
final class Defaults {

	private final Shapes shapes;

	private final TypeModel model;

	Defaults(Shapes shapes, TypeModel model) {
		this.shapes = shapes;
		this.model = model;
	}

	/** Return the declared default, or null if there is none that can be used. */
	@Nullable Supplier<JsonNode> find(Hint hint, Site site, Decoder decoder, Supplier<Shape> shape) {
		JsonProperty json = site.declaration().find(JsonProperty.class);
		String own = (hint.defaultValue() == null && json != null && !json.defaultValue().isEmpty())
				? json.defaultValue() : hint.defaultValue();
		if (own != null) {
			return deferred(site, this.shapes.declared(own, decoder.type()), shape.get());
		}
		String noted = site.notes().defaultValue();
		return (noted != null && !isNothing(noted, shape)) ? ofApi(noted, site, decoder, shape.get()) : null;
	}

	/** Return the default that a value has by its type alone, or null. */
	@Nullable Supplier<JsonNode> implied(OwnReader reader, Site site, Supplier<Shape> shape) {
		String text = reader.impliedDefault(site);
		return (text != null) ? deferred(site, text, shape.get()) : null;
	}

	/** Return whether a request's default stands for null, as "" does for a number. */
	static boolean isNothing(@Nullable String noted, Supplier<Shape> shape) {
		return "".equals(noted) && !shape.get().type().equals("array")
				&& (shape.get().emptyTextIsNoValue() || !shape.get().type().equals("string"));
	}

	/** A default can be checked only once a recursive shape is complete. */
	private static Supplier<JsonNode> deferred(Site site, String text, Shape shape) {
		String name = Objects.requireNonNull(site.property()).getName();
		return SingletonSupplier.of(() -> Members.within("'" + name + "'", () -> literal(text, shape, "default")));
	}

	/** This default was not written for a tool, so a wrong one does not stop start-up. */
	private @Nullable Supplier<JsonNode> ofApi(String noted, Site site, Decoder decoder, Shape shape) {
		try {
			Assert.isTrue(!noted.contains("#{"), () -> "the default '" + noted + "' is an expression. Give a value.");
			String text = this.shapes.declared(noted, decoder.type());
			boolean list = shape.type().equals("array") && !text.stripLeading().startsWith("[");
			JsonNode value = literal(list ? asArray(text) : text, shape, "default");
			return () -> value;
		}
		catch (IllegalArgumentException ex) {
			this.model.warn(site, ex.getMessage() + " Until then it is ignored.");
			return null;
		}
	}

	private static String asArray(String commaSeparated) {
		ArrayNode items = JsonText.NODES.arrayNode();
		Stream.of(StringUtils.tokenizeToStringArray(commaSeparated, ",")).forEach(items::add);
		return items.toString();
	}

	/** Return the value of a text from an annotation, which is plain or else JSON. */
	static JsonNode literal(String text, Shape shape, String role) {
		Check check = new Check();
		try {
			JsonNode json = (shape == SimpleShape.ANY) ? JsonText.parseEmbedded(text, check) : null;
			JsonNode value = shape.check((json != null) ? json : JsonText.NODES.stringNode(text), check);
			if (value != null && check.count() == 0) {
				return value;
			}
		}
		catch (BindingException ex) {
			check.report(String.valueOf(ex.getMessage()));
		}
		throw new IllegalArgumentException("the %s '%s' does not fit: %s Correct it; write a list or an object as JSON."
			.formatted(role, text, check.summary()));
	}

}
