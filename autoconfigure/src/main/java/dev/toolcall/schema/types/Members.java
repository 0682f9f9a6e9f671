package dev.toolcall.schema.types;

import java.lang.reflect.AnnotatedElement;
import java.util.List;
import java.util.function.Supplier;

import com.fasterxml.jackson.annotation.JsonAlias;
import com.fasterxml.jackson.annotation.JsonProperty;
import com.fasterxml.jackson.annotation.JsonPropertyDescription;
import dev.toolcall.schema.json.BindingException;
import dev.toolcall.schema.json.Check;
import dev.toolcall.schema.json.JsonText;
import dev.toolcall.schema.shape.Property;
import dev.toolcall.schema.shape.Shape;
import dev.toolcall.schema.shape.SimpleShape;
import dev.toolcall.schema.types.Conventions.Hint;
import org.jspecify.annotations.Nullable;
import tools.jackson.core.JacksonException;
import tools.jackson.databind.BeanProperty;
import tools.jackson.databind.JsonNode;

import org.springframework.util.function.SingletonSupplier;

/**
 * Makes the properties of one object from a method's parameters or a class's members, by
 * the same rules for both.
 */
final class Members {

	private final Shapes shapes;

	private final TypeModel model;

	private final Constraints constraints = new Constraints();

	Members(Shapes shapes, TypeModel model) {
		this.shapes = shapes;
		this.model = model;
	}

	Constraints constraints() {
		return this.constraints;
	}

	/**
	 * Make a property.
	 * @param member Jackson's view of it
	 * @param decoder its decoder
	 * @param declaration its annotations
	 * @param documented where its Javadoc may be, the best place first
	 * @param required whether it is required unless it says otherwise
	 */
	Property property(BeanProperty member, Decoder decoder, Declaration declaration,
			List<? extends AnnotatedElement> documented, boolean required) {
		Hint declared = declaration.hint(this.model.conventions());
		Hint hint = (declared != null) ? declared : Hint.NONE;
		JsonProperty json = declaration.find(JsonProperty.class);
		JsonAlias alias = declaration.find(JsonAlias.class);
		Shape shape = this.shapes.of(decoder, new Site(declaration, member, hint.allowed(), this.constraints));
		String fallback = (hint.defaultValue() == null && json != null && !json.defaultValue().isEmpty())
				? json.defaultValue() : hint.defaultValue();
		boolean optional = !hint.required() || declaration.nullable() || Shapes.isOptional(decoder.type());
		boolean demanded = member.isRequired()
				|| (!Shapes.isOptional(decoder.type()) && Constraints.forbidNull(declaration));
		return new Property(member.getName(), (alias != null) ? List.of(alias.value()) : List.of(), shape,
				description(hint, declaration, documented), fallback == null && (demanded || (required && !optional)),
				(fallback != null)
						? defaultValue(member.getName(), this.shapes.declared(fallback, decoder.type()), shape) : null);
	}

	private String description(Hint hint, Declaration declaration, List<? extends AnnotatedElement> documented) {
		JsonPropertyDescription json = declaration.find(JsonPropertyDescription.class);
		String text = (json != null && hint.description().isEmpty()) ? json.value() : hint.description();
		return text.isEmpty() ? this.model.resolveJavadoc(Javadocs.of(documented)) : this.model.resolve(text);
	}

	private static Supplier<JsonNode> defaultValue(String name, String text, Shape shape) {
		return SingletonSupplier.of(() -> within("'" + name + "'", () -> literal(text, shape, "default")));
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

	/** Do some work, naming its subject in any failure. */
	static <T extends @Nullable Object> T within(String subject, Supplier<T> work) {
		try {
			return work.get();
		}
		catch (IllegalArgumentException ex) {
			throw new IllegalArgumentException(subject + ": " + ex.getMessage(), ex);
		}
		catch (JacksonException ex) {
			throw new IllegalArgumentException(subject + ": " + Shapes.unreadable(ex), ex);
		}
	}

}
