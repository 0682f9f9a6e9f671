package dev.toolcall.schema.types;

import java.lang.reflect.AnnotatedElement;
import java.util.List;
import java.util.Objects;
import java.util.function.Supplier;

import com.fasterxml.jackson.annotation.JsonAlias;
import com.fasterxml.jackson.annotation.JsonPropertyDescription;
import dev.toolcall.schema.shape.ObjectShape;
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

	private final Defaults defaults;

	private final Constraints constraints = new Constraints();

	Members(Shapes shapes, TypeModel model) {
		this.shapes = shapes;
		this.model = model;
		this.defaults = new Defaults(shapes, model);
	}

	Constraints constraints() {
		return this.constraints;
	}

	/** Return the site of a member, which warnings will call by the given name. */
	Site site(String name, @Nullable BeanProperty member, Declaration declaration) {
		Hint hint = declaration.hint(this.model.conventions());
		return new Site(name, declaration, member, (hint != null) ? hint.allowed() : List.of(),
				ApiNotes.of(declaration.annotations()), this.constraints);
	}

	/**
	 * Add a property to an object.
	 * @param owner the object
	 * @param site the member
	 * @param decoder its decoder
	 * @param documented where its Javadoc may be, the best place first
	 * @param absence what leaving it out means, unless it says otherwise
	 */
	void add(ObjectShape owner, Site site, Decoder decoder, List<? extends AnnotatedElement> documented,
			Absence absence) {
		String name = Objects.requireNonNull(site.property()).getName();
		Hint declared = site.declaration().hint(this.model.conventions());
		Hint hint = (declared != null) ? declared : Hint.NONE;
		JsonAlias alias = site.declaration().find(JsonAlias.class);
		List<String> aliases = (alias != null) ? List.of(alias.value()) : List.of();
		OwnReader reader = OwnReader.behind(decoder);
		boolean hidden = (declared == null && site.notes().hidden()) || (reader != null && reader.offersNothing(site));
		// What is hidden may be of a type that cannot be described
		Supplier<Shape> shape = SingletonSupplier.of(() -> this.shapes.of(decoder, site));
		Supplier<JsonNode> fallback = this.defaults.find(hint, site, decoder, shape);
		if (fallback == null && absence == Absence.REFUSED && reader != null) {
			fallback = this.defaults.implied(reader, site, shape);
		}
		boolean required = fallback == null && isRequired(hint, site, decoder, absence, shape);
		if (!hidden) {
			owner
				.add(new Property(name, aliases, shape.get(), description(hint, site, documented), required, fallback));
			return;
		}
		if (required && absence == Absence.REFUSED) {
			this.model.warn(site, "it is hidden from the model and has no default, so it is always null or zero. "
					+ "Give it a default or make it optional, or show it with @ToolParam.");
		}
		this.constraints.skip(site.declaration());
		owner.addHidden(new Property(name, aliases, SimpleShape.ANY, "", false, fallback));
	}

	private static boolean isRequired(Hint hint, Site site, Decoder decoder, Absence absence, Supplier<Shape> shape) {
		boolean wrapped = Shapes.isOptional(decoder.type());
		if (Objects.requireNonNull(site.property()).isRequired() || (hint.required() && site.notes().required())
				|| (absence != Absence.DEFAULTED && !wrapped && Constraints.forbidNull(site.declaration()))) {
			return true;
		}
		return absence == Absence.REFUSED && hint.required() && !site.declaration().nullable() && !wrapped
				&& !site.notes().optional() && !Defaults.isNothing(site.notes().defaultValue(), shape);
	}

	private String description(Hint hint, Site site, List<? extends AnnotatedElement> documented) {
		JsonPropertyDescription json = site.declaration().find(JsonPropertyDescription.class);
		String text = (json != null && hint.description().isEmpty()) ? json.value() : hint.description();
		if (!text.isEmpty()) {
			return this.model.resolve(text);
		}
		String noted = site.notes().description();
		return this.model.resolveIfPossible(noted.isEmpty() ? Javadocs.of(documented) : noted);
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
